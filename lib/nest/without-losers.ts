import { configurationName } from '../configuration/configuration-records.js';
import { append } from '../plan/application-graph.js';
import { enhancerOf, isEnhancerToken } from '../plan/enhancers.js';
import { exportedToken, tokenOf } from '../plan/offers.js';
import type { Plan, PlannedProvider } from '../plan/plan.js';
import type { Scanner } from './internals.js';

/** A scanner that passes over the providers of imported modules that gave way, so that they are never registered. */
export function withoutLosers(scanner: Scanner, plan: Plan): Scanner {
  const losers = losersByModule(plan);
  const losersOf = (key: string, token: unknown): PlannedProvider[] =>
    losers.get(key)?.filter(({ offer }) => offer.token === token) ?? [];
  const sieve = Object.create(scanner) as Scanner;
  sieve.insertProvider = (provider, key): unknown => {
    const token = tokenOf(provider);
    const enhancer = isEnhancerToken(token) ? enhancerOf(provider) : undefined;
    const hasLost = losersOf(key, token).some(
      ({ offer, keptFor }) =>
        !keptFor &&
        offer.enhancer?.identity === enhancer?.identity &&
        offer.enhancer?.instance?.value === enhancer?.instance?.value,
    );
    return hasLost ? undefined : scanner.insertProvider(provider, key);
  };
  sieve.insertExportedProvider = sieve.insertExportedProviderOrModule = (item, key): void => {
    const token = exportedToken(item);
    if (losersOf(key, token).length > 0 || configurationName(token) !== undefined) return;
    (scanner.insertExportedProviderOrModule ?? scanner.insertExportedProvider)!.call(scanner, item, key);
  };
  return sieve;
}

function losersByModule({ configurations }: Plan): Map<string, PlannedProvider[]> {
  const applied = configurations.filter(({ status }) => status === 'applied');
  // Two starters may share one configured module, and only one of them export it. The other still needs its providers.
  const isPrivateElsewhere = ({ offer: { module, token } }: PlannedProvider): boolean =>
    !!module?.configured &&
    applied.some(({ contender }) =>
      contender.offers.some((other) => other.internal && other.module === module && other.token === token),
    );
  const losers = new Map<string, PlannedProvider[]>();
  for (const provider of applied.flatMap(({ providers }) => providers)) {
    const { module } = provider.offer;
    if (module && provider.status === 'replaced' && !isPrivateElsewhere(provider)) append(losers, module.key, provider);
  }
  return losers;
}
