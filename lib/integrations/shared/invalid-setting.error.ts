import { AutoConfigError, type Environment } from '../../index.js';

export function invalidSetting(environment: Environment, key: string, problem: string, fix: string): AutoConfigError {
  const origin = environment.origin(key);
  const summary = `${key} ${problem}${origin === undefined ? '' : ` (${origin})`}`;
  return new AutoConfigError({ code: 'AUTOCONFIG_INVALID_PROPERTIES', summary, culprit: key, fix });
}
