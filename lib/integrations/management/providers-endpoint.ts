import { Scope } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';

function nameOf(token: unknown): string {
  return typeof token === 'function' ? token.name : String(token);
}

/** The names of every module's providers and of what they inject. It never reads an instance. */
export function describeProviders(modules: ModulesContainer): object {
  const described = [...modules.values()].map((module) => ({
    name: module.metatype.name,
    // Nest puts three of its own first.
    providers: [...module.providers.values()].slice(3).map((wrapper) => ({
      token: nameOf(wrapper.token),
      scope: Scope[wrapper.scope ?? Scope.DEFAULT].toLowerCase(),
      exported: module.exports.has(wrapper.token),
      injects: (wrapper.getCtorMetadata() ?? []).filter(Boolean).map(({ token }) => nameOf(token)),
    })),
    controllers: [...module.controllers.keys()].map(nameOf),
  }));
  return { modules: described };
}
