import { configurationName } from '../configuration/configuration-records.js';
import { append } from '../plan/application-graph.js';
import { enhancerOf, isEnhancerToken } from '../plan/enhancers.js';
import { exportedToken, tokenOf, type Offer } from '../plan/offers.js';
import type { Plan } from '../plan/plan.js';
import type { Scanner } from './internals.js';

/** A scanner that passes over the providers of imported modules that gave way, so that they are never registered. */
export function withoutLosers(scanner: Scanner, plan: Plan): Scanner {
  const losers = new Map<string, Offer[]>();
  for (const { offer, status } of plan.configurations.flatMap(({ providers }) => providers)) {
    if (offer.module && status === 'replaced') append(losers, offer.module.key, offer);
  }
  const hasLost = (key: string, token: unknown, identity?: unknown): boolean =>
    losers.get(key)?.some((offer) => offer.token === token && offer.enhancer?.identity === identity) ?? false;
  const sieve = Object.create(scanner) as Scanner;
  sieve.insertProvider = (provider, key): unknown => {
    const token = tokenOf(provider);
    const identity = isEnhancerToken(token) ? enhancerOf(provider).identity : undefined;
    return hasLost(key, token, identity) ? undefined : scanner.insertProvider(provider, key);
  };
  sieve.insertExportedProvider = sieve.insertExportedProviderOrModule = (item, key): void => {
    const token = exportedToken(item);
    if (hasLost(key, token) || configurationName(token) !== undefined) return;
    (scanner.insertExportedProviderOrModule ?? scanner.insertExportedProvider)!.call(scanner, item, key);
  };
  return sieve;
}
