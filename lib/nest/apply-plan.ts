import type { ValueProvider } from '@nestjs/common';
import type { Contender } from '../plan/contender.js';
import { isModule, type Host, type Plan } from '../plan/plan.js';
import { settleContestedTokens } from './contested-tokens.js';
import type { NestModule, Scanner } from './internals.js';
import type { Lifecycle } from './lifecycle.js';
import { ModuleAdder } from './module-adder.js';
import type { NestModuleReader } from './nest-module-reader.js';
import { orderEnhancers } from './order-enhancers.js';
import { publish } from './publish.js';
import { redirectModuleRefs } from './redirect-module-refs.js';
import { showApplication } from './show-application.js';
import { showKeptProviders } from './show-kept-providers.js';
import type { StartFacts } from './start-order.js';
import { Views } from './views.js';

export interface AppliedPlan {
  readonly start: StartFacts;
  readonly lifecycles: ReadonlySet<Lifecycle>;
  readonly views: Views;
  /** The configuration behind each module that was added. */
  readonly owners: ReadonlyMap<NestModule, Contender>;
}

/** Changes the container as the plan says. It decides nothing. */
export async function applyPlan(
  plan: Plan,
  scanner: Scanner,
  reader: NestModuleReader,
  services: readonly ValueProvider[],
): Promise<AppliedPlan> {
  const modules = scanner.container.getModules();
  const adder = new ModuleAdder(scanner, reader, plan);
  const configurations = new Map<Host, NestModule>();
  for (const configuration of plan.configurations) {
    if (configuration.status === 'applied') configurations.set(configuration.contender, await adder.add(configuration));
  }
  const moduleOf = (host: Host): NestModule => (isModule(host) ? modules.get(host.key) : configurations.get(host))!;
  const start = {
    configurations: new Set(configurations.values()),
    spine: new Set(plan.application.spine.map(moduleOf)),
    imports: new Map([...modules.values()].map((module) => [module, [...module.imports]])),
  };

  const views = new Views();
  const hub = await publish(scanner, plan, moduleOf, views, services);
  showKeptProviders(plan, adder.owners, moduleOf, views);
  showApplication(plan, [...adder.owners.keys()], moduleOf, hub, views);
  settleContestedTokens(plan, modules, moduleOf, hub, views);
  redirectModuleRefs(plan, moduleOf);
  orderEnhancers(scanner, plan, adder.owners, moduleOf);
  return { start, lifecycles: adder.lifecycles, views, owners: adder.owners };
}
