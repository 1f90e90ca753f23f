import type { Provider } from '@nestjs/common';
import type { Offer } from './offers.js';

/** The tokens that Nest would inject into a class or a provider. */
export function injectionsOf(provider: Provider): unknown[] {
  const recipe = (typeof provider === 'function' ? { useClass: provider } : provider) as {
    useClass?: object;
    useExisting?: unknown;
    inject?: unknown[];
  };
  if (!recipe.useClass) return (recipe.inject ?? [recipe.useExisting]).map(plainToken);
  const read = <T>(key: string): T[] => (Reflect.getMetadata(key, recipe.useClass!) ?? []) as T[];
  const parameters = [...read<unknown>('design:paramtypes')];
  for (const { index, param } of read<{ index: number; param: unknown }>('self:paramtypes')) parameters[index] = param;
  return [...parameters, ...read<{ type: unknown }>('self:properties_metadata').map(({ type }) => type)].map(
    plainToken,
  );
}

export function injectionsOfOffer({ method, provider }: Offer): unknown[] {
  return method?.inject.map(plainToken) ?? (provider ? injectionsOf(provider) : []);
}

export function plainToken(dependency: unknown): unknown {
  const { token, forwardRef } = (typeof dependency === 'object' ? Object(dependency) : {}) as {
    token?: unknown;
    forwardRef?: () => unknown;
  };
  return forwardRef ? forwardRef() : (token ?? dependency);
}
