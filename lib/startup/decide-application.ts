import { Logger } from '@nestjs/common';
import type { Starter } from '../discovery/installation.js';
import { AutoConfigError } from '../errors/auto-config.error.js';
import type { Plan } from '../plan/plan.js';
import { planApplication, type PlanInputs } from '../plan/planner.js';
import { BoundProperties } from './bound-properties.js';
import { describeSources } from './describe-sources.js';
import { gatherCandidates } from './gather-candidates.js';
import { openApplication, type ForeignSources, type OpenedApplication } from './open-application.js';
import type { Settings } from './settings.js';
import type { Stopwatch } from './stopwatch.js';
import { surroundingsOf, type DetectedAdapter } from './surroundings.js';
import { LOG_CONTEXT } from './warnings.js';

export interface DecisionInputs extends Pick<PlanInputs, 'application' | 'reader'> {
  readonly settings: Settings;
  readonly foreign: ForeignSources;
  readonly adapter: DetectedAdapter;
  readonly builtIn: Starter;
  readonly stopwatch: Stopwatch;
}

export interface Decision {
  readonly opened: OpenedApplication;
  readonly plan: Plan;
  readonly bound: BoundProperties;
  /** What `imports` functions threw in a dry run, which goes on to find the other problems. */
  readonly failures: readonly string[];
}

/** From the settings and the user's graph to a plan. It changes nothing. */
export async function decideApplication({
  settings,
  foreign,
  adapter,
  builtIn,
  stopwatch,
  application,
  reader,
}: DecisionInputs): Promise<Decision> {
  const opened = openApplication(settings, foreign);
  if (!settings.dryRun && !settings.sandbox)
    new Logger(LOG_CONTEXT).log(describeSources(opened.environment, foreign.ownsDotenv));
  stopwatch.lap('reading manifests and properties');
  const surroundings = surroundingsOf(settings, opened, adapter);
  const { candidates, warnings } = await gatherCandidates(settings, opened, builtIn, surroundings, stopwatch);
  warnings.forEach(settings.warnings.warn);
  stopwatch.lap('loading starters');

  const bound = new BoundProperties(opened.environment);
  const failures: string[] = [];
  const plan = await planApplication({
    candidates,
    application,
    surroundings,
    reader,
    exclusionOf: (name) => opened.exclusions.ofName(name),
    beforeImports: (needed, all) =>
      void (!settings.dryRun && bound.problemsOf(needed).length > 0 && bound.assertValid(all())),
    tolerate: settings.dryRun && ((error) => void failures.push(...problemsIn(error as Error))),
  });
  stopwatch.lap('deciding');
  return { opened, plan, bound, failures };
}

function problemsIn(error: Error): string[] {
  const [summary, ...details] = error.message.split('\n  ');
  const isList = error instanceof AutoConfigError && summary!.startsWith('Invalid configuration:');
  return isList ? details.slice(0, -1) : [[summary, ...details].join(' ')];
}
