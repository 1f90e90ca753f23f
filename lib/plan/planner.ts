import type { Type } from '@nestjs/common';
import type { ConditionResult, DeclaredCondition } from '../conditions/condition.js';
import type { Candidate } from '../discovery/candidate.js';
import type { ApplicationGraph } from './application-graph.js';
import type { Contender } from './contender.js';
import { callImports, Contenders, type ModuleReader } from './contenders.js';
import { decide, type Answers, type Surroundings } from './decide.js';
import { drawPlan } from './draw-plan.js';
import { modulesOf, otherInjectionsOf } from './future-graph.js';
import { injectedAs } from './offers.js';
import type { Plan } from './plan.js';

export interface PlanInputs {
  readonly candidates: readonly Candidate[];
  readonly application: ApplicationGraph;
  readonly surroundings: Surroundings;
  readonly reader: ModuleReader;
  /** Says why a configuration may not take part. */
  readonly exclusionOf: (name: string) => string | undefined;
  /** Called with the properties of all that has matched, before an `imports` function that may bind `needed`. */
  readonly beforeImports: (needed: readonly Type<object>[], all: () => Type<object>[]) => void;
  /** Takes what an `imports` function throws, and lets planning go on. */
  readonly tolerate?: (error: unknown) => undefined;
}

/**
 * Decides, then calls the `imports` functions of what matched. Should one bring something that a condition had
 * asked about, it decides again, so conditions are right even where `provides` was left out.
 */
export async function planApplication(inputs: PlanInputs): Promise<Plan> {
  const contenders = new Contenders(inputs.reader, inputs.exclusionOf);
  for (const candidate of inputs.candidates) await contenders.add(candidate);
  const fixed = new Map<DeclaredCondition, ConditionResult>();
  for (;;) {
    const ordered = contenders.inOrder();
    const answers = await decide(ordered, inputs.application, inputs.surroundings, fixed);
    if (!(await bringImports(ordered, answers, contenders, inputs)))
      return drawPlan(ordered, answers, inputs.application);
  }
}

/** Whether anything has changed, so that another round is needed. */
async function bringImports(
  ordered: readonly Contender[],
  { questions, graph }: Answers,
  contenders: Contenders,
  { surroundings, beforeImports, tolerate }: PlanInputs,
): Promise<boolean> {
  const applied = ordered.filter((contender) => questions.get(contender)?.holds);
  let changed = false;
  for (let contender of applied) {
    if (!contender.imports) {
      beforeImports(contender.definition!.properties, () => applied.flatMap((c) => c.definition!.properties));
      const before = new Set(subjectsOf(contender));
      const calling = callImports(contender, { ...surroundings, graph: graph.viewFor(questions.get(contender)!) });
      contender = await contenders.expand(contender, await calling.catch(tolerate));
      changed = true;
      // Stop here if an answer may be out of date: the next function must only be called after a real match.
      if (subjectsOf(contender).some((subject) => !before.has(subject) && graph.asked.has(subject))) return true;
    }
    contenders.assertProvides(contender);
    if (await contenders.addEnabledBy(contender)) return true;
  }
  return changed;
}

function subjectsOf(contender: Contender): unknown[] {
  return [...contender.offers.map(injectedAs), ...modulesOf(contender), ...otherInjectionsOf(contender)];
}
