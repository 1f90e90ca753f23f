import { AutoConfigError, type ConditionContext } from '../index.js';

/**
 * Refuses a version of a package that would ignore or misread what `purpose` needs. It is for `imports`, which runs only
 * for a configuration that applies, so that a set-up by hand may use any version.
 */
export function requireVersion(
  packages: ConditionContext['packages'],
  name: string,
  range: string,
  purpose: string,
): void {
  const found = packages.get(name);
  if (!found || packages.has(name, range)) return;
  throw new AutoConfigError({
    code: 'AUTOCONFIG_UNSUPPORTED_VERSION',
    summary: `${purpose} needs ${name} ${range}, but ${found.dependent} depends on ${found.version}`,
    culprit: name,
    fix: `install "${name}@${range}", or set up its module yourself`,
  });
}
