import { tokenName } from '../conditions/token-name.js';
import { injectedAs } from '../candidates/default-providers.js';
import type { Plan, PlannedConfiguration } from '../plan/plan.js';
import { ConditionsReport, type ReportJson } from './conditions-report.js';
import { reportText } from './report-text.js';

export class PlanReport extends ConditionsReport {
  readonly #plan: Plan;

  constructor(plan: Plan) {
    super();
    this.#plan = plan;
  }

  toJSON(): ReportJson {
    const configurations = this.#plan.configurations.map(({ candidate, status, conditions, providers }) => ({
      name: candidate.name,
      package: candidate.packageName,
      status,
      conditions: conditions.map(({ condition, matched, reason }) => ({ condition, matched, reason })),
      providers: providers.map(({ token, status, reason }) => ({
        token: tokenName(injectedAs({ token })),
        status,
        reason,
      })),
    }));
    return { version: 1, configurations };
  }

  toString(): string {
    return reportText(this.toJSON(), this.#plan.configurations.map(missingPackageOf));
  }
}

/**
 * Returns the missing package if that is why a built-in configuration is skipped. Most applications lack most of these
 * packages, so the report lists them in one line. A starter was installed on purpose, so its configurations are always
 * shown in full.
 */
function missingPackageOf({ candidate, conditions }: PlannedConfiguration): string | undefined {
  if (candidate.packageName !== 'nestjs-autoconfig') return undefined;
  const [fact] = conditions.find(({ matched }) => !matched)?.facts ?? [];
  return fact?.kind === 'package' && !fact.isInstalled ? fact.name : undefined;
}
