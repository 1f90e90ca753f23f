import type { PackageFacts } from '../conditions/condition.js';
import { AutoConfigError } from '../errors/auto-config.error.js';
import type { Entry, Installation, Starter } from './installation.js';

export const INDEX_VERSION = 1;

export interface IndexedEntry {
  readonly import: string;
  readonly name?: string;
  readonly onPackage?: readonly string[];
  readonly onProperty?: readonly string[];
  /** Absent if a package in `onPackage` is missing, so that a bundler does not look for that package. */
  readonly load?: () => unknown;
}

export interface IndexedStarter {
  readonly name: string;
  /** Positions in `starters` of those that depend on it, and -1 for the application. */
  readonly dependents: readonly number[];
  readonly defaults?: { readonly file: string; readonly text: string };
  readonly configurations: readonly IndexedEntry[];
}

/** What `nestjs-autoconfig index` writes: the result of discovery, for a bundle that has nothing to discover. */
export interface AutoConfigIndex {
  readonly version: number;
  readonly application: string;
  readonly packages: Readonly<Record<string, PackageFacts>>;
  readonly starters: readonly IndexedStarter[];
  /** By subpath: the built-in configurations whose packages are dependencies. */
  readonly builtIns: Readonly<Record<string, () => unknown>>;
}

export function installationOf(index: AutoConfigIndex): Installation {
  if (index.version !== INDEX_VERSION) {
    throw staleIndex(
      `The index has format version ${index.version}, but this nestjs-autoconfig reads version ${INDEX_VERSION}`,
    );
  }
  const starters = index.starters.map(({ name, defaults, configurations }, position): Starter => {
    const entries = configurations.map((entry): Entry => ({
      onPackage: [],
      onProperty: [],
      load: missing(name, entry),
      ...entry,
    }));
    return {
      name,
      location: `starter ${position + 1} of the index`,
      dependents: [],
      manifest: () => ({ entries, defaults }),
    };
  });
  index.starters.forEach(({ dependents }, position) =>
    starters[position]!.dependents.push(...dependents.map((other) => starters[other])),
  );
  return { application: index.application, packages: new Map(Object.entries(index.packages)), starters, missing: [] };
}

/** The built-in configurations, loaded through the index. One that came with a later release is left out. */
export function indexedBuiltIns(builtIns: Starter, index: AutoConfigIndex): Starter {
  const entries = builtIns.manifest().entries.flatMap((entry) => {
    const load = index.builtIns[entry.import];
    return load || !entry.onPackage.every((name) => Object.hasOwn(index.packages, name))
      ? { ...entry, load: load ?? (() => undefined) }
      : [];
  });
  return { ...builtIns, manifest: () => ({ entries }) };
}

function missing(packageName: string, entry: IndexedEntry): () => never {
  return () => {
    throw staleIndex(`The index has no import for "${entry.import}" of ${packageName}`);
  };
}

function staleIndex(summary: string): AutoConfigError {
  return new AutoConfigError({
    code: 'AUTOCONFIG_STALE_INDEX',
    summary,
    culprit: 'the index option',
    fix: 'run `npx nestjs-autoconfig index` again',
  });
}
