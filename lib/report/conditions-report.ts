export interface ReportedCondition {
  condition: string;
  matched: boolean;
  reason: string;
}

export interface ReportedProvider {
  token: string;
  status: 'applied' | 'replaced' | 'skipped';
  reason: string;
}

export interface ReportedConfiguration {
  name: string;
  package: string;
  status: 'applied' | 'skipped' | 'excluded';
  conditions: ReportedCondition[];
  providers: ReportedProvider[];
}

export interface ReportJson {
  version: 1;
  /** Every configuration that was considered, in precedence order. */
  configurations: ReportedConfiguration[];
}

/** Every decision of the start-up, with its reason. Inject it, or start the application with `--debug`. */
export abstract class ConditionsReport {
  abstract toJSON(): ReportJson;
  /**
   * Formats the report as text, in four sections: positive matches, negative matches, exclusions and unconditional
   * configurations.
   */
  abstract toString(): string;
}
