import type { NestModule, Wrapper } from '../internals.js';
import { dependenciesOf, wrappersOf } from '../read-graph/read-modules.js';
import { variantOf } from '../module-variant.js';

const HOOKS = [
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
];

export interface HookOrderInputs {
  /** The modules of applied configurations, in precedence order. */
  readonly configurations: ReadonlySet<NestModule>;
  /** The root module and those that wrap `forRoot()`, which stay last. */
  readonly rootModules: ReadonlySet<NestModule>;
  /** What each module imports by its own metadata; Nest adds all global modules to that. */
  readonly imports: ReadonlyMap<NestModule, readonly NestModule[]>;
}

/**
 * Orders the lifecycle hooks. Configurations come first, each after whatever it injects, and all other modules follow
 * in Nest's order. A module that both replaces one default and injects another cannot move as a whole, so only its
 * replacing provider is moved forward.
 */
export class HookOrder {
  private readonly order: NestModule[] = [];
  private readonly started = new Set<NestModule>();
  private readonly open = new Set<NestModule>();
  private readonly visited = new Set<Wrapper>();
  /** The providers, as wrappers and as instances, whose hooks are called ahead of the rest of their module. */
  private readonly placed = new Set<unknown>();

  constructor(private readonly inputs: HookOrderInputs) {}

  of(modules: readonly NestModule[]): NestModule[] {
    const listed = new Set(modules);
    // In preview mode Nest lists only the modules that it builds.
    for (const module of this.inputs.configurations) if (listed.has(module)) this.startModule(module);
    return [
      ...this.order,
      ...modules.filter((module) => !this.started.has(module)).map((module) => this.restOf(module)),
    ];
  }

  private startModule(module: NestModule): void {
    if (this.started.has(module)) return;
    this.open.add(module);
    for (const imported of this.inputs.imports.get(module) ?? [])
      if (this.canMove(imported)) this.startModule(imported);
    const isConfiguration = this.inputs.configurations.has(module);
    for (const wrapper of wrappersOf(module)) {
      for (const dependency of dependenciesOf(wrapper)) {
        if (isConfiguration || dependency.host !== module) this.startProvider(dependency);
      }
    }
    this.open.delete(module);
    this.started.add(module);
    this.order.push(this.restOf(module));
  }

  private startProvider(wrapper: Wrapper): void {
    const { host, token, instance } = wrapper;
    if (!host || this.started.has(host) || this.visited.has(wrapper)) return;
    if (this.canMove(host)) return this.startModule(host);
    this.visited.add(wrapper);
    for (const dependency of dependenciesOf(wrapper)) this.startProvider(dependency);

    const hasHooks = wrapper.isTransient || HOOKS.some((hook) => hook in Object(instance));
    if (!hasHooks || wrapper.isAlias || wrapper.isDecorated || token === host.metatype || this.placed.has(instance))
      return;
    this.placed.add(wrapper);
    if (!wrapper.isTransient) this.placed.add(instance);
    const none = new Map<never, never>();
    // Nest takes the first provider to be the module's own class.
    const getNonAliasProviders = (): [typeof token, Wrapper][] => [
      [token, {} as Wrapper],
      [token, wrapper],
    ];
    this.order.push(variantOf(host, { getNonAliasProviders, controllers: none, injectables: none, middlewares: none }));
  }

  /**
   * Whether the whole module can start now. It cannot if it depends on a root module, or on one that is waiting for it.
   */
  private canMove(module: NestModule): boolean {
    const reached = new Set([module]);
    for (const next of reached) {
      if (this.open.has(next) || this.inputs.rootModules.has(next)) return false;
      if (this.started.has(next)) continue;
      for (const imported of this.inputs.imports.get(next) ?? []) reached.add(imported);
      for (const { host } of wrappersOf(next).flatMap(dependenciesOf)) if (host) reached.add(host);
    }
    return true;
  }

  private restOf(module: NestModule): NestModule {
    const isLeft = ([, wrapper]: [unknown, Wrapper]): boolean =>
      !this.placed.has(wrapper) && !this.placed.has(wrapper.instance);
    if (this.placed.size === 0 || module.getNonAliasProviders().every(isLeft)) return module;
    return variantOf(module, { getNonAliasProviders: () => module.getNonAliasProviders().filter(isLeft) });
  }
}
