import type { NestModule } from './internals.js';

/** Creates an object that behaves like `module` except for `changes`. The module itself is not modified. */
export function variantOf(module: NestModule, changes: Partial<NestModule>): NestModule {
  return Object.create(module, Object.getOwnPropertyDescriptors(changes)) as NestModule;
}
