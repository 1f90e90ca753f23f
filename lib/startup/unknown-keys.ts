import type { Type } from '@nestjs/common';
import { prefixOf } from '../binding/configuration-properties.decorator.js';
import { unknownKeys as describeUnknown } from '../binding/unknown-keys.js';
import type { ApplicationEnvironment } from '../environment/application-environment.js';
import { conditionKeys, type Contender } from '../plan/contender.js';
import type { Plan } from '../plan/plan.js';
import { OWN_PROPERTIES } from './auto-config.properties.js';

/** Describes the keys in files that sit under a known prefix, but that no class and no condition reads. */
export function unknownKeys(plan: Plan, bound: readonly Type[], environment: ApplicationEnvironment): string[] {
  const contenders = plan.configurations.map(({ contender }) => contender);
  const types = new Set([...OWN_PROPERTIES, ...bound, ...contenders.flatMap(propertiesOf)]);
  environment.declare(types);
  const prefixes = new Set([...types].map((type) => prefixOf(type)!));
  const alsoKnown = contenders.flatMap(conditionKeys);
  const alsoKnownPrefixes = contenders
    .filter(({ type }) => !type)
    .flatMap((unloaded) => likelyPrefixes(unloaded, contenders))
    .filter((prefix) => prefix !== '' && !prefixes.has(prefix));
  return describeUnknown(environment.lookup().sources, {
    types: [...types],
    keys: [...alsoKnown, ...alsoKnownPrefixes],
  });
}

function propertiesOf({ offers }: Contender): Type[] {
  return offers.flatMap(({ provider }) => (prefixOf(provider) === undefined ? [] : [provider as Type]));
}

/** The classes of a file that was never loaded are unknown, but `./redis` of a `greeter` starter reads `greeter.redis`. */
function likelyPrefixes({ entry, packageName }: Contender, all: readonly Contender[]): string[] {
  const section = entry?.prefix !== undefined ? undefined : entry?.import.match(/\/([\w-]+)(?:\.[\w.]+)?$/)?.[1];
  const siblings = section === undefined ? [] : all.filter((other) => other.type && other.packageName === packageName);
  return [
    ...(entry?.prefix === undefined ? [] : [entry.prefix]),
    ...(entry?.onProperty ?? []).map((key) => key.replace(/\.?[^.]*$/, '')),
    ...siblings.flatMap(propertiesOf).map((type) => `${prefixOf(type)}.${section}`),
  ];
}
