import type { INestApplicationContext, InjectionToken, Type } from '@nestjs/common';
import type { Installation } from '../discovery/installation.js';
import type { ApplicationEnvironment } from '../environment/application-environment.js';
import type { Plan } from '../plan/plan.js';
import type { ConditionsReport } from '../report/conditions-report.js';
import type { AutoConfigOptions, PropertyValues } from './auto-config-options.js';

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
  /** An application that fails to start never hands these out. */
  onReport(report: ConditionsReport): void;
  onContext(context: INestApplicationContext): void;
}

/** A start-up that ends before anything is built. */
export interface DryRun {
  /** Unless `forRoot()` names one. */
  readonly root: string;
  readonly argv: readonly string[];
  /** Gives the same plan on every machine: variables and `.env` are unseen, and a placeholder for one counts as set. */
  readonly portable: boolean;
  /** Whether Nest also looks up what each provider injects. The application must then be created with `preview`. */
  readonly resolves?: boolean;
  onPlanned(survey: Survey): never;
}

export interface Survey {
  readonly application: string;
  readonly plan: Plan;
  readonly environment: ApplicationEnvironment;
  /** What would stop the start-up. */
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  readonly explain: (token: InjectionToken) => string[];
}

/** What one import of the library asks for. Another copy of the library may read it, so fields are only ever added. */
export type Wish =
  | { readonly kind: 'root'; readonly options: AutoConfigOptions }
  | { readonly kind: 'feature'; readonly type: Type; readonly properties?: PropertyValues }
  | {
      readonly kind: 'override';
      readonly options: AutoConfigOverrides;
      readonly include?: readonly Type[];
      readonly sandbox?: Sandbox;
      readonly dryRun?: DryRun;
    };
