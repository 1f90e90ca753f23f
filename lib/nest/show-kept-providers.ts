import type { Contender } from '../plan/contender.js';
import type { Host, Plan } from '../plan/plan.js';
import type { NestModule } from './internals.js';
import type { Views } from './views.js';

/**
 * Gives every module of a starter the providers that this starter has configured for itself. A module that does not
 * import them would otherwise get the application-wide default, which belongs to another starter.
 */
export function showKeptProviders(
  plan: Plan,
  owners: ReadonlyMap<NestModule, Contender>,
  moduleOf: (host: Host) => NestModule,
  views: Views,
): void {
  for (const { contender, providers } of plan.configurations) {
    for (const { offer } of providers.filter(({ keptFor }) => keptFor === 'configuration')) {
      const view = views.final(moduleOf(offer.module!), offer.token);
      for (const [module, owner] of owners) if (owner === contender) module.imports.add(view);
    }
  }
}
