import { applyDecorators, type InjectionToken } from '@nestjs/common';
import { Conditional, ConditionalOnPackage, ConditionalOnProperty } from '../../index.js';
import type { ConditionContext, Environment, Verdict } from '../../index.js';

/**
 * What every integration asks: its package is there, it is not switched off, and nothing in the application has
 * `ownSetUp`, the provider by which a set-up by hand shows. The module class would not do, as `forFeature()` adds it too.
 * Such a set-up does not count while the application lacks one of `services`, as when a starter keeps it to itself.
 */
export function Integration(
  prefix: string,
  packageName: string,
  ownSetUp?: InjectionToken,
  services: readonly InjectionToken[] = [],
): ClassDecorator {
  const all: ClassDecorator[] = [
    ConditionalOnPackage(packageName),
    ConditionalOnProperty(`${prefix}.enabled`, { matchIfMissing: true }),
  ];
  if (ownSetUp !== undefined) all.push(ConditionalOnNoOwnSetUp(ownSetUp, services));
  return applyDecorators(...all.reverse());
}

function ConditionalOnNoOwnSetUp(token: InjectionToken, services: readonly InjectionToken[]): ClassDecorator {
  const name = typeof token === 'function' ? token.name : String(token);
  const isNotSetUpByHand = ({ graph }: ConditionContext): Verdict => {
    const owners = [...new Set(graph.providersOf(token).map(({ owner }) => owner))].sort().join(', ');
    if (owners === '') return { matched: true, reason: `nothing else provides ${name}` };
    if (services.some((service) => graph.isMissing(service)))
      return { matched: true, reason: `the set-up of ${owners} is private, and the application needs one too` };
    return {
      matched: false,
      reason: `the application has its own set-up, in which ${owners} provides ${name}`,
      flip: 'remove that set-up, which is usually a call of forRoot() or register()',
      facts: [{ kind: 'provider', token, isProvided: true }],
    };
  };
  return Conditional(isNotSetUpByHand);
}

/** The first of the keys that is set. */
export function firstSet(environment: Environment, keys: readonly string[]): string | undefined {
  return keys.find((key) => environment.get(key)?.trim());
}

/**
 * Holds when one of our `keys` is set. The conventional `variable` alone is enough only if `isUsed`, since the
 * application may have a client of its own under another token.
 */
export function urlVerdict(
  { environment }: ConditionContext,
  keys: readonly string[],
  variable: string,
  isUsed: () => boolean,
): Verdict {
  const key = firstSet(environment, [...keys, variable]);
  if (key === undefined)
    return {
      matched: false,
      reason: `${keys[0]} is not set (set it in application.yml, or ${variable})`,
      flip: `set ${keys[0]}`,
      facts: [...keys, variable].map((one) => ({ kind: 'property', key: one, isSet: false })),
    };
  const facts = [{ kind: 'property', key, isSet: true, inPlaceOf: key === keys[0] ? undefined : keys[0] }] as const;
  const found = `${key} is set (${environment.origin(key)})${key === keys[0] ? '' : ` in place of ${keys[0]}`}`;
  if (key !== variable) return { matched: true, reason: found, facts };
  if (isUsed()) return { matched: true, reason: `${found}, and the application uses it`, facts };
  return {
    matched: false,
    reason: `${found}, but nothing in the application uses it (set ${keys[0]} to connect even so)`,
    flip: `set ${keys[0]}`,
    facts,
  };
}

export function ConditionalOnRedisUrl(key: string, isUsed: (context: ConditionContext) => boolean): ClassDecorator {
  const hasUrl = (context: ConditionContext): Verdict =>
    urlVerdict(context, [key, 'nest.redis.url'], 'REDIS_URL', () => isUsed(context));
  return Conditional(hasUrl);
}

export function isProduction(environment: Environment): boolean {
  return environment.matchesProfiles('production | prod') || environment.get('NODE_ENV') === 'production';
}
