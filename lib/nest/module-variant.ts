import type { NestModule } from './internals.js';

/** An object that behaves as `module` does in all but `changes`. The module itself stays as it is. */
export function variantOf(module: NestModule, changes: Partial<NestModule>): NestModule {
  return Object.create(module, Object.getOwnPropertyDescriptors(changes)) as NestModule;
}
