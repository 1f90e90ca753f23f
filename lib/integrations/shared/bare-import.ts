import { Logger, type InjectionToken } from '@nestjs/common';
import type { ConditionContext } from '../../index.js';

/** A module that is imported without `register()` brings a service of its own, which knows no options. */
export function warnOfBareImport(
  { graph, environment }: ConditionContext,
  service: InjectionToken,
  module: string,
  prefix: string,
): void {
  if (!environment.has(prefix) || !graph.providersOf(service).some(({ owner }) => owner === module)) return;
  new Logger('AutoConfig').warn(
    `${module} is imported without register(), so ${prefix} has no effect wherever that import is seen. Remove it: the service can be injected everywhere.`,
  );
}
