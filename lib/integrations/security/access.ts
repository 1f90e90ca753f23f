import type { ExecutionContext } from '@nestjs/common';

/** The key of the metadata that `@Public()` and `@Roles()` write. */
export const ACCESS = 'nestjs-autoconfig:access';

export type Access = 'public' | readonly string[];

/** What a handler is marked with, or else its class. */
export function accessOf(handler: object, type: object): Access | undefined {
  return (Reflect.getMetadata(ACCESS, handler) ?? Reflect.getMetadata(ACCESS, type)) as Access | undefined;
}

export function accessIn(context: ExecutionContext): Access | undefined {
  return accessOf(context.getHandler(), context.getClass());
}
