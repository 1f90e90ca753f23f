import type { ModuleNode } from './module-node.js';

/**
 * The imports of a testing module that stand for an application: those that lead to `forRoot()` and are not part of
 * another import that does. The largest comes first, as `AppModule` does beside a module of fixtures.
 */
export function testedModules(root: ModuleNode, anchors: ReadonlySet<ModuleNode>): ModuleNode[] {
  const leading = root.imports
    .filter((module) => !anchors.has(module) && pathAvoiding(undefined, module, anchors))
    .map((module) => ({ module, reached: reachedFrom(module) }))
    .sort((a, b) => b.reached.size - a.reached.size);
  return leading
    .filter(({ module }, index) => !leading.slice(0, index).some(({ reached }) => reached.has(module)))
    .map(({ module }) => module);
}

/** The root and the modules on every path to `forRoot()`, where each of `tested` counts as a root too. Outermost first. */
export function spineOfTest(
  root: ModuleNode,
  tested: readonly ModuleNode[],
  anchors: ReadonlySet<ModuleNode>,
): ModuleNode[] {
  const shared = spineOf(root, anchors).slice(1);
  const outer = tested.flatMap((module) => spineOf(module, anchors)).filter((module) => !shared.includes(module));
  return [...new Set([root, ...outer, ...shared])];
}

/** The module itself, then all that it imports at any depth. */
export function reachedFrom(module: ModuleNode): Set<ModuleNode> {
  const reached = new Set([module]);
  for (const { imports } of reached) for (const next of imports) reached.add(next);
  return reached;
}

/** Any module that all paths pass through lies on the shortest one, so only those are tried. */
function spineOf(root: ModuleNode, anchors: ReadonlySet<ModuleNode>): ModuleNode[] {
  const between = (pathAvoiding(undefined, root, anchors) ?? []).slice(1, -1);
  return [root, ...between.filter((module) => !pathAvoiding(module, root, anchors))];
}

function pathAvoiding(
  avoided: ModuleNode | undefined,
  root: ModuleNode,
  anchors: ReadonlySet<ModuleNode>,
): ModuleNode[] | undefined {
  const importers = new Map<ModuleNode, ModuleNode | undefined>([[root, undefined]]);
  for (const module of importers.keys()) {
    if (anchors.has(module)) {
      const path = [];
      for (let step: ModuleNode | undefined = module; step; step = importers.get(step)) path.unshift(step);
      return path;
    }
    for (const next of module.imports) if (next !== avoided && !importers.has(next)) importers.set(next, module);
  }
  return undefined;
}
