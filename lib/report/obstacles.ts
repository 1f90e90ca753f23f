import type { InjectionToken } from '@nestjs/common';
import type { ConditionResult } from '../conditions/condition.js';

/** Each failed condition with its state and the change that would flip it. `further` explains a token that it waits for. */
export function obstacleLines(
  conditions: readonly ConditionResult[],
  further: (token: InjectionToken) => string[],
): string[] {
  return conditions
    .filter(({ matched }) => !matched)
    .flatMap(({ condition, reason, flip = `make ${condition} hold`, awaited }) => [
      `✗ ${condition}: ${reason}`,
      `To change that: ${flip}.`,
      ...(awaited === undefined ? [] : further(awaited)),
    ])
    .map((line) => `  ${line}`);
}
