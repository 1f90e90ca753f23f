import type { FactoryProvider, Scope } from '@nestjs/common';

export interface ProvideOptions {
  /** The tokens to inject as arguments. Default: those given by the parameter types, `@Inject()` and `@Optional()`. */
  inject?: FactoryProvider['inject'];
  /** The injection scope of the result. Default: a singleton. */
  scope?: Scope;
  /** Whether a request-scoped result is shared by the requests of one tenant, as for any durable provider. */
  durable?: boolean;
  /** The name of a method of the result that is called and awaited when the application starts. */
  init?: string;
  /** The name of a method of the result that is called and awaited when the application stops. */
  destroy?: string;
  /**
   * Whether the result is one item of a collection, which is injected as an array under the token. Default: `false`.
   */
  multi?: boolean;
  /** The position of the result in its collection. A lower number comes first. Default: 0. */
  order?: number;
}
