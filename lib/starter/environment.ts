import type { Environment } from '../index.js';

/** The first of the keys that has a value which is not blank. */
export function firstSet(environment: Environment, keys: readonly string[]): string | undefined {
  return keys.find((key) => environment.get(key)?.trim());
}

/** Whether the profile `production` or `prod` is active, or `NODE_ENV` is `production`. */
export function isProduction(environment: Environment): boolean {
  return environment.matchesProfiles('production | prod') || environment.get('NODE_ENV') === 'production';
}
