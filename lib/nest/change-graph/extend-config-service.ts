import type { Type } from '@nestjs/common';
import type { Lookup } from '../../environment/lookup.js';
import type { Variables } from '../../environment/sources/variables.js';
import { valueTree } from '../../environment/value-tree.js';
import { serviceTokenIn } from '../read-graph/config-module.js';
import type { Container, NestModule } from '../internals.js';

interface Service {
  get(key: unknown, ...rest: unknown[]): unknown;
}

/**
 * Makes this application's `ConfigService` answer with our value for a key that it lacks. `outranked` are variables
 * for which ours count even so: with no `ConfigModule.forRoot()`, nobody relies on the service's own order.
 */
export function extendConfigService(
  container: Container,
  modules: Iterable<NestModule>,
  lookup: Lookup,
  outranked: Variables | undefined,
): void {
  for (const module of modules) {
    const token = serviceTokenIn(module);
    if (token === undefined) continue;
    const Base = module.providers.get(token)!.metatype as Type<Service>;
    const variables = outranked && new Map(Object.entries(outranked));

    class ConfigService extends Base {
      override get(key: unknown, ...rest: unknown[]): unknown {
        if (typeof key !== 'string') return super.get(key, ...rest);
        const own = super.get(key);
        // If it passes over a variable that is set, it was told to.
        const isOurs = own === undefined ? !Object.hasOwn(process.env, key) : own === variables?.get(key);
        const position = isOurs ? lookup.at(key) : undefined;
        // Code that was written for the service alone does not mean PATH or LANG by `get('path')` or `get('lang')`.
        const isChance =
          !variables &&
          !key.includes('.') &&
          position?.spots.every(({ source }) => source.traits.variables && !source.traits.mounted);
        return (position && !isChance ? valueTree(position, lookup.expand) : undefined) ?? super.get(key, ...rest);
      }
    }
    container.addProvider({ provide: token, useClass: ConfigService }, module.token);
  }
}
