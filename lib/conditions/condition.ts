import type { InjectionToken, Type } from '@nestjs/common';
import type { Environment } from '../environment/environment.js';

/** A package that the application, or one of its starters, depends on and has installed. */
export interface PackageFacts {
  readonly version: string;
  /** The name of the application or starter that lists it. */
  readonly dependent: string;
}

export interface Packages {
  /** Whether the package is an installed dependency, with a version in `range` if one is given. */
  has(name: string, range?: string): boolean;
  get(name: string): PackageFacts | undefined;
}

/** One registration of a token in the application as it will be built. */
export interface ProviderSite {
  /** The module or configuration that declares it. */
  readonly owner: string;
  /** False when only its own module, and those that import it, can inject it. */
  readonly applicationWide: boolean;
  /** True when it is one item of a collection. */
  readonly contribution: boolean;
}

export interface ProviderSearch {
  /** `'all'` also counts private providers. Default: `'application'`. */
  search?: 'application' | 'all';
}

/** The module graph as it will be built, leaving out whatever the asking class or method would add itself. */
export interface GraphView {
  hasProvider(token: InjectionToken, options?: ProviderSearch): boolean;
  providersOf(token: InjectionToken): readonly ProviderSite[];
  hasModule(module: Type | string): boolean;
  /** Whether a provider, controller, enhancer or module class asks for the token. Middleware is not known yet. */
  isInjected(token: InjectionToken): boolean;
  /** Whether the application's own modules inject the token, while none of them declares it and no default supplies it. */
  isMissing(token: InjectionToken): boolean;
}

/** What a condition, or an `imports` function, may look at. */
export interface ConditionContext {
  readonly environment: Environment;
  readonly packages: Packages;
  readonly graph: GraphView;
  /** The folder of the application's package.json and configuration files. */
  readonly root: string;
  /** The variables of the process, as they are spelled there. */
  readonly variables: Readonly<Record<string, string | undefined>>;
  /** The HTTP adapter, such as `'express'` or `'fastify'`; `undefined` outside a web application. */
  readonly adapter: string | undefined;
}

/** The same without the graph, which each condition sees differently. */
export type PlanningContext = Omit<ConditionContext, 'graph'>;

/** Something that a verdict depended on. Warnings and the commands read these, and never the wording of a reason. */
export type Fact =
  | {
      readonly kind: 'property';
      readonly key: string;
      readonly isSet: boolean;
      /** The property that it was read in place of, as `REDIS_URL` is for `nest.redis.url`. */
      readonly inPlaceOf?: string;
    }
  | { readonly kind: 'package'; readonly name: string; readonly isInstalled: boolean }
  | { readonly kind: 'provider'; readonly token: InjectionToken; readonly isProvided: boolean };

export interface Verdict {
  readonly matched: boolean;
  /** Shown in the report, so it must not hold the value of a property. */
  readonly reason: string;
  /** The change that would reverse the verdict, such as `set mailer.url`. */
  readonly flip?: string;
  /** The properties, packages and providers that it depended on. */
  readonly facts?: readonly Fact[];
  /** @internal A token that nothing provides, whose absence can be explained in turn. */
  readonly awaited?: InjectionToken;
}

/** A line of the report. */
export interface ConditionResult extends Verdict {
  readonly condition: string;
}

/** What a condition decorator records. Another copy of the library may evaluate it, so fields are only ever added. */
export interface DeclaredCondition {
  readonly label: string;
  /** Whether it runs only after the other conditions beside it have matched, so that it can rely on them. */
  readonly late?: boolean;
  /** The properties that it reads, which are therefore not unknown keys. */
  readonly keys?: readonly string[];
  /** The profiles that it names, for each of which `lock` records a plan. */
  readonly profiles?: readonly string[];
  evaluate(context: ConditionContext): Verdict | Promise<Verdict>;
}

/** Goes on a configuration class or on a `@Provide` method. */
export type ConditionDecorator = ClassDecorator & MethodDecorator;
