import type { Container, NestModule } from './internals.js';

/** Takes modules out of a container in which nothing is built yet. */
export function removeModules(container: Container, removed: readonly NestModule[]): void {
  if (removed.length === 0) return;
  const modules = container.getModules();
  const gone = new Set(removed);
  for (const module of gone) {
    modules.delete(module.token);
    container.globalModules.delete(module);
  }
  for (const { imports } of modules.values())
    for (const imported of imports) if (gone.has(imported)) imports.delete(imported);
}
