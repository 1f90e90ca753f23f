import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { markOf } from './access.js';
import { classesIn } from './classes-in.js';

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
