import { invalidConfiguration } from '../configuration/invalid-configuration.error.js';
import { ApplicationGraph } from '../plan/application-graph.js';
import type { ModuleNode } from '../plan/module-node.js';
import { settingsOf, type Settings } from '../startup/settings.js';
import type { NestModule, Scanner } from './internals.js';
import { providersOf, readGraph } from './read-graph.js';
import { removeModules } from './remove-modules.js';
import { requestOf, withdrawRequest } from './request.js';

export interface Requested {
  readonly settings: Settings;
  readonly application: ApplicationGraph;
  /** The application's modules by key. */
  readonly nodes: ReadonlyMap<string, ModuleNode>;
}

/**
 * Reads what the application asks for, and takes the modules that carried the requests out of its graph.
 * A configuration that was imported by hand comes back only if its conditions hold.
 */
export function takeRequests(scanner: Scanner): Requested {
  const modules = [...scanner.container.getModules().values()];
  const requests = modules.flatMap((module) => {
    const importer = (): string =>
      modules.find(({ imports }) => imports.has(module))?.metatype.name ?? 'the application';
    const request = requestOf(module);
    return request ? [{ module, wish: request.wish, importer }] : [];
  });
  const settings = settingsOf(requests);
  // Nest's own module comes first.
  const root = modules[1]!;
  for (const { module } of requests) {
    withdrawRequest(module);
    assertBare(module, root);
  }

  const nodes = readGraph(scanner);
  // Where a test puts its overrides must not change what is application-level.
  const ofKind = (kind: string): typeof requests => requests.filter(({ wish }) => wish.kind === kind);
  const leading = [ofKind('root'), ofKind('feature')].find(({ length }) => length > 0) ?? requests;
  const anchors = new Set(leading.map(({ module }) => nodes.get(module.token)!));
  for (const { module } of requests) nodes.delete(module.token);
  removeModules(
    scanner.container,
    requests.map(({ module }) => module),
  );
  return { settings, nodes, application: new ApplicationGraph([...nodes.values()], nodes.get(root.token)!, anchors) };
}

function assertBare(module: NestModule, root: NestModule): void {
  const { name } = module.metatype;
  if (module === root)
    throw invalidConfiguration(name, 'cannot be the root module', 'import it from a module of your own');
  if (providersOf(module).size + module.controllers.size + module.imports.size === 0) return;
  const fix = 'put that metadata into @AutoConfiguration(), and pass values with AutoConfigModule.forFeature()';
  throw invalidConfiguration(name, 'is imported with providers, controllers or imports of its own', fix);
}
