import type { PackageFacts, Packages } from '../conditions/condition.js';
import { satisfies } from '../conditions/version-range.js';

/** One item of a manifest's `configurations`. */
export interface Entry {
  /** The subpath, such as `.` or `./redis`. */
  readonly import: string;
  /** Takes only this configuration from the file, and lets it be excluded without loading anything. */
  readonly name?: string;
  readonly onPackage: readonly string[];
  readonly onProperty: readonly string[];
  /** Of a built-in configuration: the prefix of its properties, known without loading it. */
  readonly prefix?: string;
  /** Of a built-in configuration: the names of its main tokens, to explain why one is missing. */
  readonly provides?: readonly string[];
  load(): unknown;
}

export interface Manifest {
  readonly entries: readonly Entry[];
  readonly defaults?: { readonly file: string; readonly text?: string };
  readonly metadata?: string;
}

export interface Starter {
  readonly name: string;
  /** Tells two installed copies apart in errors. */
  readonly location: string;
  /** The starters that depend on it, and `undefined` if the application does. */
  readonly dependents: (Starter | undefined)[];
  /** Throws for a broken manifest. Read late, so that excluding the package gets the application started again. */
  manifest(): Manifest;
}

/** What is installed, as far as it may affect the application. */
export interface Installation {
  readonly application: string;
  readonly packages: ReadonlyMap<string, PackageFacts>;
  /** Direct dependencies first, each level by name. */
  readonly starters: readonly Starter[];
  /** Dependencies that are listed but not installed. */
  readonly missing: readonly { name: string; dependent: string }[];
}

export const NOTHING_INSTALLED: Installation = {
  application: 'the application',
  packages: new Map(),
  starters: [],
  missing: [],
};

export function packagesOf({ packages }: Installation): Packages {
  return {
    get: (name) => packages.get(name),
    has(name, range): boolean {
      const found = packages.get(name);
      return found !== undefined && (range === undefined || satisfies(found.version, range));
    },
  };
}
