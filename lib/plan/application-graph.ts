import type { InjectionToken } from '@nestjs/common';
import { membershipOf } from '../configuration/contribute.js';
import { reachedFrom, spineOfTest, testedModules } from './application-level-modules.js';
import { exportedBy, type ModuleNode } from './module-node.js';

export interface Registration {
  readonly token: InjectionToken;
  readonly module: ModuleNode;
}

/** The modules that the user wrote, indexed for deciding. */
export class ApplicationGraph {
  /** The root module, then each module that every import path from it to `forRoot()` passes through. */
  readonly spine: readonly ModuleNode[];
  /** The tokens that replace a default, each with the module whose provider wins. */
  readonly applicationLevel = new Map<InjectionToken, ModuleNode>();
  /** By token: every module that declares it. */
  readonly declarations = new Map<InjectionToken, ModuleNode[]>();
  /** By collection: the items that modules contribute. */
  readonly contributions = new Map<InjectionToken, Registration[]>();
  private injected?: Set<unknown>;
  private readonly known = new Set<unknown>();

  /** `anchors` are the modules that stand for `forRoot()`, or for configurations enabled by hand. */
  constructor(
    readonly modules: readonly ModuleNode[],
    root: ModuleNode,
    anchors: ReadonlySet<ModuleNode>,
  ) {
    const tested = root.type.name === 'RootTestModule' ? testedModules(root, anchors) : [];
    this.spine = spineOfTest(root, tested, anchors);
    // A part of the tested application that the test imports as well must not outrank that application.
    const parts = new Set(tested.flatMap((module) => [...reachedFrom(module)].slice(1)));
    for (const module of this.spine) {
      for (const token of module.providers.keys()) {
        if (!this.applicationLevel.has(token)) this.applicationLevel.set(token, module);
      }
      const imports = module === root ? root.imports.filter((one) => !parts.has(one)) : module.imports;
      exportedBy(imports, this.applicationLevel);
    }
    exportedBy(root.imports, this.applicationLevel);
    // Last, as in Nest: otherwise wrapping the root module would let a global module outrank it.
    const globals = modules.filter(({ global }) => global);
    exportedBy(globals, this.applicationLevel);
    for (const module of modules) this.index(module);
  }

  hasModule(module: unknown): boolean {
    return this.known.has(module);
  }

  isInjected(token: unknown): boolean {
    return (this.injected ??= new Set(this.modules.flatMap((module) => module.injects()))).has(token);
  }

  private index(module: ModuleNode): void {
    this.known.add(module.type).add(module.type.name);
    for (const token of module.providers.keys()) {
      const membership = membershipOf(token);
      if (membership && !this.declarations.has(token))
        append(this.contributions, membership.collection, { token, module });
      append(this.declarations, token, module);
    }
  }
}

export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
