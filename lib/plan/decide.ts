import type { ConditionContext, ConditionResult, DeclaredCondition } from '../conditions/condition.js';
import { evaluateCondition } from '../conditions/evaluate-condition.js';
import type { ApplicationGraph } from './application-graph.js';
import { ownerName, type Contender } from './contender.js';
import { FutureGraph } from './future-graph.js';
import type { Offer } from './offers.js';
import type { Question } from './question.js';
import { settle } from './settle.js';

export type Surroundings = Omit<ConditionContext, 'graph'>;

export interface Answers {
  /** For each contender that has a definition, and each offer that has conditions. */
  readonly questions: ReadonlyMap<Contender | Offer, Question>;
  readonly graph: FutureGraph;
}

/**
 * Evaluates the conditions of all contenders, which come in precedence order.
 * `fixed` keeps the results of conditions that did not look at the graph, so that each of those runs once.
 */
export async function decide(
  contenders: readonly Contender[],
  application: ApplicationGraph,
  surroundings: Surroundings,
  fixed: Map<DeclaredCondition, ConditionResult>,
): Promise<Answers> {
  const graph = new FutureGraph(application);
  const questions = new Map<Contender | Offer, Question>();
  const pose = (
    subject: Contender | Offer,
    facts: Pick<Question, 'owner' | 'contender' | 'conditions' | 'parent'>,
  ): Question => {
    const reliesOn = new Set(facts.parent ? [facts.parent] : []);
    const question = { ...facts, position: questions.size, reliesOn, holds: false, results: [] };
    questions.set(subject, question);
    return question;
  };

  for (const contender of contenders) {
    if (!contender.definition) continue;
    const parent = pose(contender, {
      owner: ownerName(contender),
      contender,
      conditions: contender.definition.conditions,
    });
    graph.addModulesOf(parent);
    for (const offer of contender.offers) {
      const { conditions = [], label } = offer.method ?? {};
      const owner = `${label} in ${contender.packageName}`;
      graph.addOffer(offer, conditions.length > 0 ? pose(offer, { owner, contender, conditions, parent }) : parent);
    }
  }

  await settle([...questions.values()], async (question) => {
    question.results = [];
    if (question.parent && !question.parent.holds) return false;
    for (const condition of question.conditions) {
      let result = fixed.get(condition);
      if (!result) {
        let readGraph = false;
        const context = { ...surroundings, graph: graph.viewFor(question, () => (readGraph = true)) };
        result = await evaluateCondition(condition, context, question.owner);
        if (!readGraph) fixed.set(condition, result);
      }
      question.results.push(result);
      if (!result.matched) return false;
    }
    return true;
  });
  return { questions, graph };
}
