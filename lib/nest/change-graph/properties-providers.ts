import type { InjectionToken, Type } from '@nestjs/common';
import { prefixOf } from '../../binding/configuration-properties.decorator.js';
import type { BoundProperties } from '../../environment/bound-properties.js';
import type { Container, NestModule } from '../internals.js';
import { providersOf } from '../read-graph/read-modules.js';

export interface PropertiesProvider {
  readonly type: Type;
  /** False once a test has overridden it, after which its problems no longer matter. */
  isInUse(): boolean;
}

/** Makes every provider of a `@ConfigurationProperties` class in `modules` give the bound instance. */
export function bindProviders(
  container: Container,
  modules: Iterable<NestModule>,
  bound: BoundProperties,
): PropertiesProvider[] {
  const replace = (module: NestModule, token: InjectionToken, type: Type): PropertiesProvider => {
    // A factory rather than a value, which `overrideProvider().useClass()` could not replace.
    const useFactory = (): object => bound.valueOf(type);
    container.addProvider({ provide: token, useFactory }, module.token);
    return { type, isInUse: () => module.providers.get(token)?.metatype === useFactory };
  };
  return [...modules].flatMap((module) =>
    [...providersOf(module)].flatMap(([token, type]) =>
      prefixOf(type) === undefined ? [] : replace(module, token, type!),
    ),
  );
}
