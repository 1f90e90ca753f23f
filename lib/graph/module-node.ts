import type { InjectionToken, Type } from '@nestjs/common';

export interface Enhancer {
  /** `APP_GUARD`, `APP_PIPE`, `APP_FILTER` or `APP_INTERCEPTOR`. */
  readonly kind: string;
  /** Its class, or the token that it is an alias of. It is unknown for a factory. */
  readonly identity: unknown;
  /** Set if it is registered as an instance, which may have settings. What a method builds has no `value` yet. */
  readonly instance?: { readonly value?: unknown };
}

/** A read-only view of a module, in the application already or about to be added. */
export interface ModuleNode {
  /** Nest's own key for the module. */
  readonly key: string;
  readonly type: Type;
  readonly global: boolean;
  /** Whether the application itself imports it. Such a module is never changed. */
  readonly inApplication: boolean;
  /** Whether it is a dynamic module with providers, as `register()` gives. Only known for a starter's imports. */
  readonly configured?: boolean;
  /** Its tokens, each with the class that Nest would build if the provider is a class. */
  readonly providers: ReadonlyMap<InjectionToken, Type | undefined>;
  readonly enhancers: readonly Enhancer[];
  readonly imports: readonly ModuleNode[];
  readonly exports: ReadonlySet<unknown>;
  /** The tokens that its members ask for. Read only when a condition needs them. */
  injects(): unknown[];
  /** Whether its own members ask for a token that it declares. Only known for a starter's imports. */
  injectsOwn?(token: unknown): boolean;
}

/** The tokens that importing `modules` makes injectable, each with the module in which Nest would find it. */
export function exportedBy(
  modules: readonly ModuleNode[],
  found = new Map<InjectionToken, ModuleNode>(),
  seen = new Set<ModuleNode>(),
): Map<InjectionToken, ModuleNode> {
  for (const module of modules) {
    if (seen.has(module)) continue;
    seen.add(module);
    for (const token of module.exports as ReadonlySet<InjectionToken>) {
      if (module.providers.has(token) && !found.has(token)) found.set(token, module);
    }
    const reExported = module.imports.filter(({ type }) => module.exports.has(type));
    exportedBy(reExported, found, seen);
  }
  return found;
}

/** `modules` and all that they import, leaving out the application's own and stopping at those that are `replaced`. */
export function newModules(modules: readonly ModuleNode[], replaced?: ReadonlyMap<ModuleNode, unknown>): ModuleNode[] {
  const isNew = (module: ModuleNode): boolean => !module.inApplication && !replaced?.has(module);
  const found = new Set(modules.filter(isNew));
  for (const module of found) for (const next of module.imports) if (isNew(next)) found.add(next);
  return [...found];
}
