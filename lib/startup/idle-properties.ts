import type { Type } from '@nestjs/common';
import { prefixOf } from '../binding/configuration-properties.decorator.js';
import type { ApplicationEnvironment } from '../environment/application-environment.js';
import type { Plan } from '../plan/plan.js';

/** Failed conditions that no property can put right. */
export const OBSTACLE = /^(?:ConditionalOnPackage|Conditional\(isNotSetUpByHand\))/;

/**
 * Describes the properties of built-in configurations that are set but have no effect, for want of a package or because
 * the application has its own set-up. `bound` are the properties classes that are in use.
 */
export function idleProperties(
  { configurations }: Plan,
  bound: readonly Type[],
  environment: ApplicationEnvironment,
): string[] {
  const builtIns = configurations.filter(({ contender }) => contender.entry?.prefix !== undefined);
  const applied = builtIns.filter(({ status }) => status === 'applied');
  // One may take its URL from the prefix of another, which its reason then names.
  const isRead = (prefix: string): boolean =>
    bound.some((type) => prefixOf(type) === prefix) ||
    applied.some(
      ({ contender, conditions }) =>
        `${contender.entry!.prefix}.`.startsWith(`${prefix}.`) ||
        conditions.some(({ reason }) => reason.startsWith(`${prefix}.`)),
    );
  const lines = new Map<string, string | undefined>();
  for (const { contender, conditions } of builtIns) {
    const prefix = contender.entry!.prefix!;
    // The first with a prefix is the main one, and the others add to it.
    if (lines.has(prefix)) continue;
    const failed = conditions.find(({ matched, condition }) => !matched && OBSTACLE.test(condition));
    const isIdle =
      failed && environment.has(prefix) && !isRead(prefix) && environment.lookup().flag(`${prefix}.enabled`) !== false;
    lines.set(
      prefix,
      isIdle ? `${prefix} is set (${environment.origin(prefix)}) but has no effect: ${failed.reason}.` : undefined,
    );
  }
  return [...lines.values()].filter((line) => line !== undefined);
}
