import type { InjectionToken } from '@nestjs/common';
import type { ConditionResult } from '../conditions/condition.js';
import type { ApplicationGraph } from './application-graph.js';
import type { Contender } from './contender.js';
import type { ModuleNode } from './module-node.js';
import type { Offer } from './offers.js';

/** Where a provider will live: in a configuration's own module, or in another. */
export type Host = Contender | ModuleNode;

export interface PlannedProvider {
  readonly offer: Offer;
  readonly status: 'applied' | 'replaced' | 'skipped';
  readonly reason: string;
  /** The condition of its own that kept it out. */
  readonly failed?: ConditionResult;
  /**
   * Set if the application gets another provider of the token, but this one is still built: for all that its
   * configuration brings, or only for the members of the module that declares it.
   */
  readonly keptFor?: 'configuration' | 'module';
  /** Set for an enhancer that is added beside one of the same class with other settings. */
  readonly sharesClass?: boolean;
}

export interface PlannedConfiguration {
  readonly contender: Contender;
  readonly status: 'applied' | 'skipped' | 'excluded';
  readonly conditions: readonly ConditionResult[];
  readonly providers: readonly PlannedProvider[];
}

export interface Item {
  readonly token: InjectionToken;
  readonly host: Host;
}

/** Every decision of one start-up. The report, the failure messages and the changes to the graph all come from it. */
export interface Plan {
  readonly application: ApplicationGraph;
  /** In precedence order. */
  readonly configurations: readonly PlannedConfiguration[];
  /** The tokens that every module can inject, and whose provider it gets. */
  readonly winners: ReadonlyMap<InjectionToken, Host>;
  /** The modules that starters import and that are not added, each with the module of its class that serves instead. */
  readonly replacedModules: ReadonlyMap<ModuleNode, ModuleNode>;
  /** The items of each collection, in order. */
  readonly collections: ReadonlyMap<InjectionToken, readonly Item[]>;
}

export function isModule(host: Host): host is ModuleNode {
  return 'key' in host;
}

export function hostName(host: Host): string {
  return isModule(host) ? host.type.name : host.name;
}
