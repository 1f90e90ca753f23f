import type { ConditionResult, DeclaredCondition } from '../conditions/condition.js';
import type { Contender } from './contender.js';

/** Whether one configuration applies, or one of its `@Provide` methods that has conditions. */
export interface Question {
  /** As errors name it. */
  readonly owner: string;
  /** The place in precedence order. */
  readonly position: number;
  readonly contender: Contender;
  /** For a method, the question of its configuration. */
  readonly parent?: Question;
  readonly conditions: readonly DeclaredCondition[];
  /** The questions whose answers it was seen to rely on. */
  readonly reliesOn: Set<Question>;
  holds: boolean;
  results: ConditionResult[];
}

export function isAffirmed({ holds, parent }: Question): boolean {
  return holds && (parent?.holds ?? true);
}
