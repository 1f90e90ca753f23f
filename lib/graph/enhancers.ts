import { isDeepStrictEqual } from 'node:util';
import { Scope, type ClassProvider, type Provider, type Type } from '@nestjs/common';
import { lineage } from '../configuration/configuration-records.js';
import type { Enhancer } from './module-node.js';

const TOKENS: readonly unknown[] = ['APP_GUARD', 'APP_PIPE', 'APP_FILTER', 'APP_INTERCEPTOR'];

export function isEnhancerToken(token: unknown): token is string {
  return TOKENS.includes(token);
}

export function enhancerOf(provider: Provider): Enhancer {
  const { provide, useClass, useExisting, useValue } = provider as unknown as Record<string, unknown>;
  const instance = useValue === undefined ? undefined : { value: useValue };
  return { kind: provide as string, identity: useClass ?? useExisting ?? classOf(useValue), instance };
}

/**
 * Whether `added` would only repeat `known`, an enhancer of the same kind and class. One that names only the class
 * has no settings of its own, and always would. An instance stays unless its settings are sure to be the same,
 * because leaving out a guard is worse than running it twice.
 */
export function repeats(added: Enhancer, known: Enhancer): boolean {
  if (!added.instance || typeof added.identity !== 'function') return true;
  const [value, knownValue] = [added.instance.value, known.instance?.value];
  if (value !== undefined && value === knownValue) return true;
  const source = lineage(added.identity)
    .map((type) => Function.prototype.toString.call(type))
    .join('\n');
  const takesSettings = added.identity.length > 0 || /\bconstructor\s*\(\s*[^\s)]/.test(source);
  if (value === undefined || knownValue === undefined) return !takesSettings && Object.keys(value ?? {}).length === 0;
  // No comparison can see private fields, which compilers for older targets turn into calls of a helper.
  return isDeepStrictEqual(value, knownValue) && !/\.#|private_?field/i.test(source);
}

/** The class of an instance; a plain object stands for itself. */
export function classOf(instance: unknown): unknown {
  const type = (instance as object | null | undefined)?.constructor;
  return type === undefined || type.name === 'Object' ? instance : type;
}

/**
 * Turns `useClass` into a provider of that class and an alias of it, since Nest hides a global enhancer under a
 * random token that no user and no test could replace. An alias would lose any scope but the default one.
 */
export function splitEnhancer(provider: Provider): { alias: Provider; type?: Type } {
  const { provide, useClass, scope } = provider as Partial<ClassProvider>;
  const classScope =
    useClass && (Reflect.getMetadata('scope:options', useClass) as { scope?: Scope } | undefined)?.scope;
  if (!useClass || (scope ?? classScope ?? Scope.DEFAULT) !== Scope.DEFAULT) return { alias: provider };
  return { alias: { provide: provide!, useExisting: useClass }, type: useClass };
}
