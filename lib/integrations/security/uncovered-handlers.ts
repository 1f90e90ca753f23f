import type { Type } from '@nestjs/common';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { accessOf, markOf } from './access.js';

/** The metadata of `@SubscribeMessage()`, `@MessagePattern()` and `@EventPattern()`, and `@RabbitSubscribe()`. */
const MARKS = ['websockets:message_mapping', 'microservices:pattern', 'Symbol(RABBIT_HANDLER)'];

/** The classes that handle WebSocket or broker messages, and are not marked `@Public()`. */
export function uncoveredHandlers(modules: ModulesContainer): string[] {
  const scanner = new MetadataScanner();
  return classesIn(modules).flatMap((type) => {
    const prototype = type.prototype as Record<string, object>;
    const handlers = scanner
      .getAllMethodNames(prototype)
      .map((name) => prototype[name]!)
      .filter((method) => Reflect.getOwnMetadataKeys(method).some((key) => MARKS.includes(String(key))));
    const isGateway = Reflect.hasMetadata('websockets:is_gateway', type);
    return [...handlers, ...(isGateway ? [type] : [])].some((one) => accessOf(one, type) !== 'public') ? type.name : [];
  });
}

/** The methods that override one with `@Roles()`, and have no decorator themselves. They would be open to every user. */
export function overridesWithoutRoles(modules: ModulesContainer): string[] {
  const scanner = new MetadataScanner();
  const hasRoles = (prototype: Record<string, unknown> | null, name: string): boolean =>
    !!prototype &&
    (Array.isArray(markOf(prototype[name])) || hasRoles(Object.getPrototypeOf(prototype) as typeof prototype, name));
  return classesIn(modules).flatMap((type) => {
    const prototype = type.prototype as Record<string, unknown>;
    const names = scanner
      .getAllMethodNames(prototype)
      .filter((name) => !markOf(prototype[name]) && hasRoles(prototype, name));
    return names.map((name) => `${type.name}.${name}`);
  });
}

function classesIn(modules: ModulesContainer): Type[] {
  const wrappers = [...modules.values()].flatMap(({ providers, controllers }) => [
    ...providers.values(),
    ...controllers.values(),
  ]);
  const types = new Set(wrappers.flatMap(({ metatype, inject }) => (metatype?.prototype && !inject ? [metatype] : [])));
  return [...types] as Type[];
}
