import type { Type } from '@nestjs/common';
import type { ConditionResult } from '../conditions/condition.js';
import type { Entry } from './installation.js';

/** A configuration that was found, whether or not its file was loaded. */
export interface Candidate {
  readonly name: string;
  readonly packageName: string;
  /** Where it was found, for errors. */
  readonly location: string;
  /** Absent when the application names the class itself. */
  readonly entry?: Entry;
  /** Absent when the file was never loaded. */
  readonly type?: Type;
  /** The results of its manifest's checks. */
  readonly checks: readonly ConditionResult[];
  /** Why it may not take part. */
  readonly exclusion?: string;
}
