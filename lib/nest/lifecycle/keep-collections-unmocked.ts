import { plainToken } from '../../graph/tokens.js';
import type { Container, Injector, NestModule, Wrapper } from '../internals.js';
import { wrappersOf } from '../read-graph/read-modules.js';

interface Dependency {
  readonly token: unknown;
  readonly isOptional: boolean;
}

/**
 * Keeps a test's `useMocker()` from standing in for a collection. One with no items does not exist, so defaults inject
 * it as optional, and Nest would hand them a mock that they cannot iterate. Nothing marks the token of an empty
 * collection, so this spares every string or symbol that is optional to the modules in `added` and required by none.
 * It does so only for a mocker that answers every token, and lets an array through.
 */
export function keepCollectionsUnmocked(injector: Injector, container: Container, added: Iterable<NestModule>): void {
  const { mocker } = injector;
  if (!mocker) return;
  const dependenciesIn = (modules: Iterable<NestModule>): Dependency[] =>
    [...modules].flatMap(wrappersOf).flatMap(declaredDependencies);
  const spared = new Set(dependenciesIn(added).flatMap(({ token }) => (typeof token === 'function' ? [] : [token])));
  for (const { token, isOptional } of dependenciesIn(container.getModules().values())) {
    if (!isOptional) spared.delete(token);
  }

  let answersAll: boolean | undefined;
  injector.mocker = (token): unknown => {
    const mock = mocker(token);
    if (!mock || !spared.has(token) || Array.isArray(mock)) return mock;
    answersAll ??= answersUnknownToken(mocker);
    return answersAll ? undefined : mock;
  };
}

function answersUnknownToken(mocker: (token: unknown) => unknown): boolean {
  try {
    return Boolean(mocker(Symbol('a token that nothing injects')));
  } catch {
    return false;
  }
}

function declaredDependencies({ inject, metatype }: Wrapper): Dependency[] {
  if (inject) {
    return inject.map((item) => ({
      token: plainToken(item),
      isOptional: (item as { optional?: unknown } | undefined)?.optional === true,
    }));
  }
  if (typeof metatype !== 'function') return [];
  const read = <T>(key: string): T[] => (Reflect.getMetadata(key, metatype) ?? []) as T[];
  return [
    ...read<{ index: number; param: unknown }>('self:paramtypes').map(({ index, param }) => ({
      token: plainToken(param),
      isOptional: read('optional:paramtypes').includes(index),
    })),
    ...read<{ key: string; type: unknown }>('self:properties_metadata').map(({ key, type }) => ({
      token: plainToken(type),
      isOptional: read('optional:properties_metadata').includes(key),
    })),
  ];
}
