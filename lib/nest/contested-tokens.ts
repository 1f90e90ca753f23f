import type { InjectionToken } from '@nestjs/common';
import { append } from '../plan/application-graph.js';
import type { Host, Plan } from '../plan/plan.js';
import type { Modules, NestModule, Wrapper } from './internals.js';
import type { Views } from './views.js';

/** Where a winner's token is also declared elsewhere, keeps each look-up on the provider that the plan gives it. */
export function settleContestedTokens(
  plan: Plan,
  modules: Modules,
  moduleOf: (host: Host) => NestModule,
  hub: NestModule,
  views: Views,
): void {
  const own = new Set(plan.application.modules.map(({ key }) => key));
  const rivals = new Map<NestModule, InjectionToken[]>();
  const contested = new Map<InjectionToken, NestModule>();
  for (const module of modules.values()) {
    for (const token of module.providers.keys()) {
      const winner = plan.winners.get(token) ?? plan.application.applicationLevel.get(token);
      if (!winner || moduleOf(winner) === module) continue;
      if (plan.winners.has(token)) contested.set(token, moduleOf(winner));
      else if (own.has(module.token)) continue;
      if (module.exports.has(token)) append(rivals, module, token);
    }
  }
  if (contested.size + rivals.size === 0) return;

  // A module that imports a private provider keeps it.
  for (const module of modules.values()) {
    const imports = [...module.imports];
    if (!imports.some((imported) => rivals.has(imported))) continue;
    setImports(
      module,
      imports.flatMap((one) => [one, ...(rivals.get(one) ?? []).map((token) => views.final(one, token))]),
    );
  }
  // A configuration gets the winner, even if it imports a module that has to keep its own for someone else.
  for (const { contender, providers } of plan.configurations) {
    for (const { offer, status } of providers) {
      const winner = contested.get(offer.token);
      if (status !== 'replaced' || !winner || !offer.module) continue;
      if (!modules.get(offer.module.key)?.exports.has(offer.token)) continue;
      const module = moduleOf(contender);
      setImports(module, [views.final(winner, offer.token), ...module.imports]);
    }
  }
  Object.defineProperty(hub, 'injectables', { value: new LastLinks(contested) });
}

function setImports(module: NestModule, imports: readonly NestModule[]): void {
  module.imports.clear();
  for (const imported of imports) module.imports.add(imported);
}

/**
 * `app.get()` answers with the last provider of a token that it meets, walking the modules with `forEach`. Our module
 * comes last, so this map lists the winners there. To every other reader it is empty: nothing is built or hooked twice.
 */
class LastLinks extends Map<InjectionToken, Wrapper> {
  constructor(private readonly hosts: ReadonlyMap<InjectionToken, NestModule>) {
    super();
  }

  override forEach(visit: (wrapper: Wrapper, token: InjectionToken, map: this) => void): void {
    for (const token of this.hosts.keys()) visit(this.get(token)!, token, this);
  }

  override get(token: InjectionToken): Wrapper | undefined {
    return this.hosts.get(token)?.providers.get(token);
  }

  override set(): this {
    return this;
  }
}
