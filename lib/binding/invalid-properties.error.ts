import { AutoConfigError } from '../errors/auto-config.error.js';

/** Creates the error for properties with invalid values. Each problem must start with its key. */
export function invalidProperties(problems: readonly string[]): AutoConfigError {
  return new AutoConfigError({
    code: 'AUTOCONFIG_INVALID_PROPERTIES',
    summary: `Invalid configuration: ${problems.length} ${problems.length === 1 ? 'problem' : 'problems'}`,
    details: problems,
    culprit: problems[0]!.split(' ')[0]!,
    fix: `correct ${problems.length === 1 ? 'it' : 'each of them'} and start again`,
  });
}

/** Creates the error for a mistake in a properties class itself, rather than in the values that are set. */
export function invalidPropertiesClass(culprit: string, problem: string, fix: string): AutoConfigError {
  return new AutoConfigError({
    code: 'AUTOCONFIG_INVALID_PROPERTIES_CLASS',
    summary: `${culprit} ${problem}`,
    culprit,
    fix,
  });
}
