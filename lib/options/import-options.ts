import type { INestApplicationContext, Type } from '@nestjs/common';
import type { Installation } from '../discovery/installation.js';
import type { ConditionsReport } from '../report/conditions-report.js';
import type { AutoConfigOptions, PropertyValues } from './auto-config-options.js';
import type { DryRun } from './dry-run.js';

export interface AutoConfigOverrides {
  /** Outrank every other source, the `properties` of `forRoot()` included. */
  properties?: PropertyValues;
  /** Replace the active profiles. */
  profiles?: readonly string[];
  /** Classes, configuration names or package names. Adds to the application's exclusions. */
  exclude?: readonly (Type | string)[];
  /** Excludes every configuration but these: classes, configuration names or package names. */
  only?: readonly (Type | string)[];
}

/** Cuts an application off from the variables, arguments, files and starters of the process that runs it. */
export interface Sandbox {
  readonly root: string;
  readonly installation: Installation;
  /** Highest first. */
  readonly properties: readonly PropertyValues[];
  /** These two hand out the report and the application early, since a start-up that fails returns neither. */
  onReport(report: ConditionsReport): void;
  onContext(context: INestApplicationContext): void;
}

/**
 * What one import of the library asks for: `forRoot()`, `forFeature()` or a configuration imported by hand, or an
 * override by a test or a command. Another copy of the library may read it, so fields are only ever added.
 */
export type ImportOptions =
  | { readonly kind: 'root'; readonly options: AutoConfigOptions }
  | { readonly kind: 'feature'; readonly type: Type; readonly properties?: PropertyValues }
  | {
      readonly kind: 'override';
      readonly options: AutoConfigOverrides;
      readonly include?: readonly Type[];
      readonly sandbox?: Sandbox;
      readonly dryRun?: DryRun;
    };
