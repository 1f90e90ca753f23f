import type { FactoryProvider, Scope } from '@nestjs/common';

export interface ProvideOptions {
  /** The arguments of the method. Default: from the parameter types, `@Inject()` and `@Optional()`. */
  inject?: FactoryProvider['inject'];
  /** Default: a singleton. */
  scope?: Scope;
  /** Whether a request-scoped result is shared by the requests of one tenant, as for any durable provider. */
  durable?: boolean;
  /** A method of the result, awaited when the application starts. */
  init?: string;
  /** A method of the result, awaited when the application stops. */
  destroy?: string;
  /** Adds the result to the collection under the token. Default: `false`. */
  multi?: boolean;
  /** The position in the collection, lower first. Default: 0. */
  order?: number;
}
