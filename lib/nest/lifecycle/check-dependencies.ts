import type { InjectionToken } from '@nestjs/common';
import { unresolvedToken } from './explain-failure.js';
import type { Container } from '../internals.js';
import type { StartupHooks } from '../patching/import-marker.js';

/**
 * Lets Nest resolve every dependency in preview mode, without building a provider, and then ends the start-up through
 * `finish`. Nest stops at the first missing dependency, so there is at most one problem.
 */
export function checkDependencies(
  container: Container,
  explain: (token: InjectionToken) => string[],
  finish: (problems: string[]) => never,
): StartupHooks {
  return {
    async build(proceed): Promise<void> {
      for (const module of container.getModules().values()) module.initOnPreview = false;
      const problems = await proceed().then(
        () => [],
        (error: Error) => {
          const token = unresolvedToken(error)?.name;
          return [[error.message.split('\n')[0]!, ...(token === undefined ? [] : explain(token))].join('\n    ')];
        },
      );
      finish(problems);
    },
    abandon: () => Promise.resolve(),
    scanLazily: (proceed) => proceed(),
    orderForHooks: (modules) => modules,
  };
}
