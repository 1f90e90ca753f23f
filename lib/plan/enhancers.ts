import { Scope, type ClassProvider, type Provider, type Type } from '@nestjs/common';
import type { Enhancer } from './module-node.js';

const TOKENS: readonly unknown[] = ['APP_GUARD', 'APP_PIPE', 'APP_FILTER', 'APP_INTERCEPTOR'];

export function isEnhancerToken(token: unknown): token is string {
  return TOKENS.includes(token);
}

export function enhancerOf(provider: Provider): Enhancer {
  const { provide, useClass, useExisting, useValue } = provider as unknown as Record<string, unknown>;
  return { kind: provide as string, identity: useClass ?? useExisting ?? classOf(useValue) };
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
