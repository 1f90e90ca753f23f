import type { Type } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';

/** The classes of the application's controllers and providers, each once. Factories and values have none. */
export function classesIn(modules: ModulesContainer): Type[] {
  const wrappers = [...modules.values()].flatMap(({ providers, controllers }) => [
    ...providers.values(),
    ...controllers.values(),
  ]);
  const types = new Set(wrappers.flatMap(({ metatype, inject }) => (metatype?.prototype && !inject ? [metatype] : [])));
  return [...types] as Type[];
}
