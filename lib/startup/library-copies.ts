import type { InjectionToken } from '@nestjs/common';
import { Environment } from '../environment/environment.js';
import { ConditionsReport } from '../report/conditions-report.js';

const COPIES = Symbol.for('nestjs-autoconfig.copies');

interface Tokens {
  readonly Environment: InjectionToken;
  readonly ConditionsReport: InjectionToken;
}

/** The tokens of every copy of the library in this process: a CommonJS starter in an ESM application loads its own. */
export function libraryCopies(): readonly Tokens[] {
  const copies = ((globalThis as { [COPIES]?: Tokens[] })[COPIES] ??= []);
  if (!copies.some((copy) => copy.Environment === Environment)) copies.push({ Environment, ConditionsReport });
  return copies;
}
