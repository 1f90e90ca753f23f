import type { Type } from '@nestjs/common';
import { configurationName } from '../configuration/configuration-records.js';
import { AutoConfigError } from '../errors/auto-config.error.js';
import { describeCause } from '../errors/describe-cause.js';
import type { Entry } from './installation.js';

/** Loads one entry of a manifest, and gives the configurations that it stands for. */
export async function loadEntry(entry: Entry, packageName: string): Promise<Type[]> {
  const all = configurationsIn(await load(entry, packageName));
  const wanted = all.filter((type) => entry.name === undefined || configurationName(type) === entry.name);
  if (wanted.length > 0) return wanted;
  const what = entry.name === undefined ? 'no @AutoConfiguration class' : `no configuration named ${entry.name}`;
  throw new AutoConfigError({
    code: 'AUTOCONFIG_MISSING_EXPORT',
    summary: `The manifest of ${packageName} lists "${entry.import}", which exports ${what}`,
    details: all.length > 0 ? [`it exports ${all.map(configurationName).join(', ')}`] : [],
    culprit: packageName,
    fix: 'export the class from that file, or correct the manifest; or exclude the package',
  });
}

async function load(entry: Entry, packageName: string): Promise<unknown> {
  try {
    return await entry.load();
  } catch (cause) {
    if (cause instanceof AutoConfigError && cause.code === 'AUTOCONFIG_MISSING_ENTRY') throw cause;
    throw new AutoConfigError({
      code: 'AUTOCONFIG_STARTER_LOAD_FAILED',
      summary: `The starter ${packageName} threw while "${entry.import}" was being loaded`,
      details: describeCause(cause),
      culprit: packageName,
      fix: 'install what it needs or correct it; or exclude the package',
      cause,
    });
  }
}

/** `import()` of a CommonJS file may show its exports only under `default`. */
function configurationsIn(exported: unknown): Type[] {
  const valuesOf = (value: unknown): unknown[] => [value, ...Object.values(Object(value) as Record<string, unknown>)];
  const values = [...valuesOf(exported), ...valuesOf((exported as { default?: unknown } | undefined)?.default)];
  return [...new Set(values)].filter((value): value is Type => configurationName(value) !== undefined);
}
