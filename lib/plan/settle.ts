import { AutoConfigError } from '../errors/auto-config.error.js';
import { components } from './components.js';
import type { Question } from './question.js';

/** Evaluates the conditions of a question against the current answers to the others, and stores the results. */
type Evaluate = (question: Question) => Promise<boolean>;

/** Loops up to this size are searched in full when taking their members in turn does not come to rest. */
const SEARCH_LIMIT = 12;

/**
 * Answers every question so that each answer agrees with all the others.
 * What a question relies on shows only while it is evaluated, so rounds repeat until nothing new shows.
 */
export async function settle(questions: readonly Question[], evaluate: Evaluate): Promise<void> {
  const links = (): number => questions.reduce((sum, { reliesOn }) => sum + reliesOn.size, 0);
  for (;;) {
    const linksBefore = links();
    let unsettled: Question[] | undefined;
    for (const group of components(questions, ({ reliesOn }) => reliesOn)) {
      group.sort((a, b) => a.position - b.position);
      if (group.length === 1) group[0]!.holds = await evaluate(group[0]!);
      else if (!(await takeTurns(group, evaluate)) && !(await search(group, evaluate))) unsettled ??= group;
    }
    if (links() > linksBefore) continue;
    if (unsettled) throw conditionLoop(unsettled);
    return;
  }
}

/** Starts from "nothing applies", so the earlier member is decided first and no two can hold each other up. */
async function takeTurns(loop: readonly Question[], evaluate: Evaluate): Promise<boolean> {
  for (const question of loop) question.holds = false;
  for (let pass = 0; pass <= 2 * loop.length; pass++) {
    let changed = false;
    for (const question of loop) {
      const holds = await evaluate(question);
      changed ||= holds !== question.holds;
      question.holds = holds;
    }
    if (!changed) return true;
  }
  return false;
}

/** Tries every combination, those that apply earlier members first. */
async function search(loop: readonly Question[], evaluate: Evaluate): Promise<boolean> {
  if (loop.length > SEARCH_LIMIT) return false;
  combinations: for (let bits = 2 ** loop.length - 1; bits >= 0; bits--) {
    loop.forEach((question, index) => (question.holds = ((bits >> (loop.length - 1 - index)) & 1) === 1));
    for (const question of loop) if ((await evaluate(question)) !== question.holds) continue combinations;
    return true;
  }
  return false;
}

function conditionLoop(loop: readonly Question[]): AutoConfigError {
  return new AutoConfigError({
    code: 'AUTOCONFIG_CONDITION_LOOP',
    summary: 'Conditions refer to each other in a loop that has no consistent answer',
    details: loop.map(({ owner, conditions }) => `${owner}: ${conditions.map(({ label }) => label).join(', ')}`),
    culprit: loop[0]!.contender.name,
    fix: 'remove one of these conditions, provide one of the tokens yourself, or exclude one of the configurations',
  });
}
