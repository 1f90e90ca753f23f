import type { Provider } from '@nestjs/common';
import type { Contender } from '../plan/contender.js';
import { newModules } from '../plan/module-node.js';
import type { Offer } from '../plan/offers.js';
import type { Plan, PlannedConfiguration } from '../plan/plan.js';
import type { Modules, NestModule, Scanner } from './internals.js';
import type { Lifecycle } from './lifecycle.js';
import { methodProviders } from './method-providers.js';
import type { NestModuleReader } from './nest-module-reader.js';
import { removeModules } from './remove-modules.js';
import { withdrawRequest } from './request.js';
import { withoutLosers } from './without-losers.js';

/** Adds applied configurations, and the modules that they import, through Nest's own scanner. */
export class ModuleAdder {
  /** In the order in which their methods built something. */
  readonly lifecycles = new Set<Lifecycle>();
  readonly owners = new Map<NestModule, Contender>();
  private readonly modules: Modules;
  private readonly sieve: Scanner;

  constructor(
    private readonly scanner: Scanner,
    private readonly reader: NestModuleReader,
    private readonly plan: Plan,
  ) {
    this.modules = scanner.container.getModules();
    this.sieve = withoutLosers(scanner, plan);
  }

  async add({ contender, providers: planned }: PlannedConfiguration): Promise<NestModule> {
    const { type, controllers } = contender.definition!;
    const offers = planned.filter(({ status }) => status === 'applied').map(({ offer }) => offer);
    await this.addImports(contender, offers);

    const providers = offers.flatMap(({ token, provider, method }): Provider[] => {
      if (method) return methodProviders(token, method, type, this.lifecycles);
      return provider ? [provider] : [];
    });
    const { moduleRef: module } = await this.scanner.insertOrOverrideModule(type, [], []);
    await this.scanner.container.addDynamicMetadata(module.token, { providers, controllers }, []);
    await this.scanner.scanModulesForDependencies(new Map([[module.token, module]]));
    withdrawRequest(module);
    this.owners.set(module, contender);
    for (const imported of contender.imports!) {
      if (!this.plan.replacedModules.has(imported)) module.imports.add(this.modules.get(imported.key)!);
    }
    // Middleware runs in order of distance: a starter's comes before the application's.
    module.distance = -1;
    allowEnhancerOverrides(module, new Set(offers.map(({ enhancer }) => enhancer?.identity)));
    return module;
  }

  private async addImports(contender: Contender, applied: readonly Offer[]): Promise<void> {
    const { replacedModules } = this.plan;
    // What only a replaced module imports goes with it, unless the application gets something from it.
    const roots = [...contender.imports!, ...applied.flatMap(({ module }) => module ?? [])];
    const added = newModules(roots, replacedModules).filter(({ key }) => !this.modules.has(key));
    const wanted = new Set(added.map(({ key }) => key));
    if (wanted.size === 0) return;
    const { size } = this.modules;
    // Nest refuses to re-export a module that it does not know, so a replaced one is registered during the scan.
    const replaced = added.flatMap(({ imports }) => imports.filter((imported) => replacedModules.has(imported)));
    for (const { key } of [...added, ...replaced]) {
      await this.scanner.insertOrOverrideModule(this.reader.outlines.get(key)!.reference, this.reader.overrides, []);
    }
    await this.sieve.scanModulesForDependencies(new Map([...wanted].map((key) => [key, this.modules.get(key)!])));

    // Nest also registers what a dynamic module lists, though that be a configuration or part of an overridden module.
    const strays = this.modules.size === size + wanted.size ? [] : [...this.modules.values()].slice(size);
    removeModules(
      this.scanner.container,
      strays.filter(({ token }) => !wanted.has(token)),
    );
    for (const module of [...wanted].map((key) => this.modules.get(key)!)) {
      module.imports.delete(undefined as never);
      this.owners.set(module, contender);
    }
  }
}

/** Lets `overrideGuard()` and its kin reach a global enhancer, which Nest files among the providers. */
function allowEnhancerOverrides(module: NestModule, enhancers: ReadonlySet<unknown>): void {
  const replace = module.replace.bind(module);
  module.replace = (token, options): void => {
    replace(token, options);
    if (!options.isProvider && enhancers.has(token)) replace(token, { ...options, isProvider: true });
  };
}
