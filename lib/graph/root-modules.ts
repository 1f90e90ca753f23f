import type { ModuleNode } from './module-node.js';

/**
 * The imports of a testing module that stand for an application: those that lead to `forRoot()` and are not part of
 * another import that does. The largest comes first, as `AppModule` does beside a module of fixtures.
 */
export function testedModules(root: ModuleNode, markers: ReadonlySet<ModuleNode>): ModuleNode[] {
  const leading = root.imports
    .filter((module) => !markers.has(module) && pathAvoiding(undefined, module, markers))
    .map((module) => ({ module, reached: reachedFrom(module) }))
    .sort((a, b) => b.reached.size - a.reached.size);
  return leading
    .filter(({ module }, index) => !leading.slice(0, index).some(({ reached }) => reached.has(module)))
    .map(({ module }) => module);
}

/** The root and the modules on every path to `forRoot()`, where each of `tested` counts as a root too. Outermost first. */
export function rootModulesOf(
  root: ModuleNode,
  tested: readonly ModuleNode[],
  markers: ReadonlySet<ModuleNode>,
): ModuleNode[] {
  const shared = modulesOnEveryPath(root, markers).slice(1);
  const outer = tested
    .flatMap((module) => modulesOnEveryPath(module, markers))
    .filter((module) => !shared.includes(module));
  return [...new Set([root, ...outer, ...shared])];
}

/** The module itself, then all that it imports at any depth. */
export function reachedFrom(module: ModuleNode): Set<ModuleNode> {
  const reached = new Set([module]);
  for (const { imports } of reached) for (const next of imports) reached.add(next);
  return reached;
}

/**
 * The root and the modules that every path from it to a marker passes through. Each of them lies on the shortest path,
 * so only the modules on that path are tried.
 */
function modulesOnEveryPath(root: ModuleNode, markers: ReadonlySet<ModuleNode>): ModuleNode[] {
  const between = (pathAvoiding(undefined, root, markers) ?? []).slice(1, -1);
  return [root, ...between.filter((module) => !pathAvoiding(module, root, markers))];
}

function pathAvoiding(
  avoided: ModuleNode | undefined,
  root: ModuleNode,
  markers: ReadonlySet<ModuleNode>,
): ModuleNode[] | undefined {
  const importers = new Map<ModuleNode, ModuleNode | undefined>([[root, undefined]]);
  for (const module of importers.keys()) {
    if (markers.has(module)) {
      const path = [];
      for (let step: ModuleNode | undefined = module; step; step = importers.get(step)) path.unshift(step);
      return path;
    }
    for (const next of module.imports) if (next !== avoided && !importers.has(next)) importers.set(next, module);
  }
  return undefined;
}
