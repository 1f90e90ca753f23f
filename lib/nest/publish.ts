import type { FactoryProvider, InjectionToken, ValueProvider } from '@nestjs/common';
import { append } from '../plan/application-graph.js';
import type { Host, Plan } from '../plan/plan.js';
import type { NestModule, Scanner } from './internals.js';
import type { Views } from './views.js';

/** The one global module that the library adds, however many configurations apply: Nest is slow with many. */
class AutoConfiguredProviders {}

/** Makes the winners, the collections and the library's own `services` injectable in every module. */
export async function publish(
  scanner: Scanner,
  plan: Plan,
  moduleOf: (host: Host) => NestModule,
  views: Views,
  services: readonly ValueProvider[],
): Promise<NestModule> {
  const { container } = scanner;
  const { moduleRef: hub } = await scanner.insertOrOverrideModule(AutoConfiguredProviders, [], []);
  const shown = new Map<NestModule, InjectionToken[]>();
  const provide = (provider: ValueProvider | FactoryProvider): void => {
    container.addProvider(provider, hub.token);
    hub.exports.add(provider.provide);
  };

  for (const [token, host] of plan.winners) append(shown, moduleOf(host), token);
  for (const [token, items] of plan.collections) {
    for (const item of items) append(shown, moduleOf(item.host), item.token);
    provide({ provide: token, inject: items.map((item) => item.token), useFactory: (...values: unknown[]) => values });
  }
  for (const service of services) {
    const users = plan.application.applicationLevel.get(service.provide);
    if (users) append(shown, moduleOf(users), service.provide);
    else provide(service);
  }
  hub.imports.add(views.joined(hub, shown));
  hub.exports.add(hub.metatype);

  // Right after Nest's own module: the root's provider must beat the same token in a global module of the user.
  const [core, ...others] = container.globalModules;
  container.globalModules.clear();
  for (const module of [core!, hub, ...others]) container.globalModules.add(module);
  hub.isGlobal = true;
  return hub;
}
