import type { InjectionToken } from '@nestjs/common';
import { append } from '../plan/application-graph.js';
import type { Host, Plan } from '../plan/plan.js';
import type { NestModule } from './internals.js';
import type { Views } from './views.js';

/**
 * Lets the modules that we added inject every application-level provider, as `ConditionalOnProvider` promises.
 * The application's own modules see no more than they did.
 */
export function showApplication(
  plan: Plan,
  added: readonly NestModule[],
  moduleOf: (host: Host) => NestModule,
  hub: NestModule,
  views: Views,
): void {
  const shown = new Map<NestModule, InjectionToken[]>();
  for (const [token, host] of plan.application.applicationLevel) {
    if (!plan.winners.has(token) && !host.global) append(shown, moduleOf(host), token);
  }
  if (added.length === 0 || shown.size === 0) return;
  const application = views.joined(moduleOf(plan.application.spine[0]!), shown);
  // The hub first, since most look-ups end there.
  for (const module of added) module.imports.add(hub).add(application);
}
