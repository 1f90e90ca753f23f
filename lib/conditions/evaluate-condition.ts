import { AutoConfigError } from '../errors/auto-config.error.js';
import { describeCause } from '../errors/describe-cause.js';
import type { ConditionContext, ConditionResult, DeclaredCondition } from './condition.js';

/** Evaluates one condition, and names its `owner` in any error. */
export async function evaluateCondition(
  condition: DeclaredCondition,
  context: ConditionContext,
  owner: string,
): Promise<ConditionResult> {
  try {
    return { ...(await condition.evaluate(context)), condition: condition.label };
  } catch (cause) {
    const known = cause instanceof AutoConfigError ? cause : undefined;
    throw new AutoConfigError({
      code: (known?.code as `AUTOCONFIG_${string}` | undefined) ?? 'AUTOCONFIG_CONDITION_FAILED',
      summary: `${condition.label} on ${owner} could not be evaluated`,
      details: describeCause(cause),
      culprit: owner,
      fix: known?.fix ?? 'correct the condition, or exclude the configuration',
      cause,
    });
  }
}
