import { configurationName } from '../configuration/configuration-records.js';

/** What minifiers leave of a name. */
const MINIFIED = /^[\w$]{0,3}$/;
/** What bundlers add to a name to keep it apart from another. */
const AFFIXES = /^_|(?:[$_]?\d+)$/g;

/**
 * Gives each configuration class that a bundler has renamed the name that it is exported under, which bundlers keep.
 * Manifests, exclusions and ordering all go by that name. `listed` is the manifest's, for a default export.
 */
export function restoreNames(exported: unknown, listed: string | undefined): void {
  const members = Object.entries(Object(exported) as Record<string, unknown>);
  for (const [key, value] of members) {
    if (configurationName(value) === undefined) continue;
    const { name } = value as { name: string };
    const keys = members.flatMap(([other, same]) => (same === value && other !== 'default' ? other : []));
    const original = keys.find((other) => other === listed) ?? keys[0] ?? (key === 'default' ? listed : undefined);
    if (original === undefined || keys.includes(name)) continue;
    if (MINIFIED.test(name) || name.replace(AFFIXES, '') === original) {
      Object.defineProperty(value, 'name', { value: original, configurable: true });
    }
  }
}
