import type { INestApplicationContext } from '@nestjs/common';
import type { Wish } from '../startup/wish.js';
import type { Injector, Modules, ModuleOverride, NestModule, Scanner } from './internals.js';

/** The token of the provider by which a module announces its request. */
export const REQUEST = Symbol.for('nestjs-autoconfig.request');

// The first copy of the library installs the hook and the copy that the application imports does the work,
// so these two shapes are frozen.

export interface Request {
  readonly wish: Wish;
  compose(scanner: Scanner, overrides: readonly ModuleOverride[]): Promise<Attachment>;
}

/** What a composed application does at the later steps of Nest's start-up. */
export interface Attachment {
  /** `lazy` are the modules of a `LazyModuleLoader.load()`. The hook of an older copy passes no `injector`. */
  build(proceed: () => Promise<void>, lazy: Modules | undefined, injector?: Injector): Promise<void>;
  /** Releases what the defaults hold after a failed start-up, which may leave nobody an application to close. */
  abandon(): Promise<void>;
  scanLazily(proceed: () => Promise<void>, lazy: Modules): Promise<void>;
  orderForHooks(modules: NestModule[], context: INestApplicationContext): NestModule[];
}

export function requestOf(module: NestModule): Request | undefined {
  return requestIn(module.providers.get(REQUEST)?.metatype);
}

export function requestIn(factory: unknown): Request | undefined {
  return (factory as { request?: Request } | undefined)?.request;
}

export function withdrawRequest(module: NestModule): void {
  module.providers.delete(REQUEST);
  module.exports.delete(REQUEST);
}
