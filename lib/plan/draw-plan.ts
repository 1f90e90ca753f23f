import type { ApplicationGraph } from './application-graph.js';
import { collect } from './collections.js';
import type { Contender } from './contender.js';
import { Contest } from './contest.js';
import type { Answers } from './decide.js';
import type { Plan, PlannedConfiguration, PlannedProvider } from './plan.js';
import { RepeatedModules } from './repeated-modules.js';

/** Turns the answers to all conditions into a plan, by settling who wins each token. */
export function drawPlan(
  contenders: readonly Contender[],
  { questions }: Answers,
  application: ApplicationGraph,
): Plan {
  const modules = new RepeatedModules(application);
  const contest = new Contest(application, modules);
  const configurations = contenders.map((contender): PlannedConfiguration => {
    const question = questions.get(contender);
    const status = contender.exclusion !== undefined ? 'excluded' : question?.holds ? 'applied' : 'skipped';
    const conditions =
      contender.exclusion === undefined
        ? [
            ...contender.checks,
            ...(question?.results ?? []).filter(
              ({ reason }) => !contender.checks.some((check) => check.reason === reason),
            ),
          ]
        : [
            {
              condition: 'exclusion',
              matched: false,
              reason: contender.exclusion,
              flip: `take back what excludes ${contender.name}`,
            },
          ];

    if (status === 'applied') modules.add(contender);
    const offers = contender.offers.filter(({ internal }) => !internal);
    const providers = offers.map((offer): PlannedProvider => {
      if (status !== 'applied') return { offer, status: 'skipped', reason: `${contender.name} is ${status}` };
      const results = questions.get(offer)?.results ?? [];
      const failed = results.find(({ matched }) => !matched);
      if (failed) return { offer, status: 'skipped', reason: failed.reason, failed };
      const outcome = contest.enter(offer, contender);
      const reasons = [outcome.reason, ...(outcome.status === 'applied' ? results.map(({ reason }) => reason) : [])];
      return { ...outcome, offer, reason: reasons.join('; ') };
    });
    return { contender, status, conditions, providers };
  });
  return {
    application,
    configurations,
    winners: contest.winners,
    replacedModules: modules.replaced,
    collections: collect(contest, application),
  };
}
