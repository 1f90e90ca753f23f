import { tokenName } from '../conditions/token-name.js';
import { injectedAs } from '../plan/offers.js';
import type { Plan } from '../plan/plan.js';
import { ConditionsReport, type ReportJson } from './conditions-report.js';
import { reportText } from './report-text.js';

export class PlanReport extends ConditionsReport {
  readonly #plan: Plan;

  constructor(plan: Plan) {
    super();
    this.#plan = plan;
  }

  toJSON(): ReportJson {
    const configurations = this.#plan.configurations.map(({ contender, status, conditions, providers }) => ({
      name: contender.name,
      package: contender.packageName,
      status,
      conditions: conditions.map(({ condition, matched, reason }) => ({ condition, matched, reason })),
      providers: providers.map(({ offer, status, reason }) => ({
        token: tokenName(injectedAs(offer)),
        status,
        reason,
      })),
    }));
    return { version: 1, configurations };
  }

  toString(): string {
    return reportText(this.toJSON());
  }
}
