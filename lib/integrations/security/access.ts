import type { ExecutionContext } from '@nestjs/common';

/** The key of the metadata that `@Public()` and `@Roles()` write. */
export const ACCESS = 'nestjs-autoconfig:access';

export type Access = 'public' | readonly string[];

/** What a handler is marked with, or else its class. `@Public()` on a base class opens only that class's own handlers. */
export function accessOf(handler: object, type: object): Access | undefined {
  const own = markOf(handler) ?? markOf(type);
  if (own) return own;
  const base = Object.getPrototypeOf(type) as { prototype?: Record<string, unknown> } | null;
  if (!base?.prototype) return undefined;
  const access = accessOf(handler, base);
  return access === 'public' && base.prototype[(handler as { name: string }).name] !== handler ? undefined : access;
}

export function accessIn(context: ExecutionContext): Access | undefined {
  return accessOf(context.getHandler(), context.getClass());
}

/** What `@Public()` or `@Roles()` says on this very method or class, leaving out what it inherits. */
export function markOf(target: unknown): Access | undefined {
  return typeof target === 'function' ? (Reflect.getOwnMetadata(ACCESS, target) as Access | undefined) : undefined;
}
