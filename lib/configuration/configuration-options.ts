import type { InjectionToken, ModuleMetadata, Provider, Type } from '@nestjs/common';
import type { ConditionContext } from '../conditions/condition.js';

export type ModuleImports = NonNullable<ModuleMetadata['imports']>;
export type ImportsFactory = (context: ConditionContext) => ModuleImports | Promise<ModuleImports>;

/** A configuration, as its class or its name. */
export type ConfigurationReference = Type | string;

export interface AutoConfigurationOptions {
  /** Used for ordering, exclusion and the report. Default: the class name. */
  name?: string;
  /** Lower comes earlier, and the earlier of two defaults wins. Default: 0. */
  order?: number;
  /** Configurations that this one precedes. Those that are not candidates are ignored. */
  before?: ConfigurationReference | readonly ConfigurationReference[];
  /** Configurations that this one follows. Those that are not candidates are ignored. */
  after?: ConfigurationReference | readonly ConfigurationReference[];
  /** `@ConfigurationProperties` classes to bind, validate and provide once the conditions hold. */
  properties?: readonly Type<object>[];
  /** Modules, or a function that gives them and is called only once the conditions hold. */
  imports?: ModuleImports | ImportsFactory;
  /** Defaults. Each gives way to an application-level provider with the same token. */
  providers?: readonly Provider[];
  controllers?: readonly Type[];
  /**
   * When its global guards, pipes and interceptors run. Authentication wants `'before-application'`, so that the
   * application's guards know the user. Default: `'after-application'`.
   */
  enhancerOrder?: 'before-application' | 'after-application';
  /** What the rest of the application can inject. Default: all providers, and all that the imports export. */
  exports?: ModuleMetadata['exports'];
  /** The tokens that an `imports` function will bring, so that conditions can count on them before it is called. */
  provides?: readonly InjectionToken[];
}
