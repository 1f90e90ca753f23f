/** The collection of `ManagementEndpoint`s. Of two with one id, the later is served. */
export const MANAGEMENT_ENDPOINTS = Symbol.for('nestjs-autoconfig.management-endpoints');

/** The collection of functions, or objects with a `customize` method, that add metrics to the prom-client `Registry`. */
export const METRICS = Symbol.for('nestjs-autoconfig.metrics');

export interface ManagementEndpoint {
  /** The last part of its path, and its name in `nest.management.endpoints`. */
  readonly id: string;
  /** Needs the bearer token. Default: `false`. */
  readonly sensitive?: boolean;
  /** More paths below its own, such as `liveness`. */
  readonly selectors?: readonly string[];
  /** For a `read` that gives text. Default: JSON. */
  readonly contentType?: string;
  /** Gives the body. Throw an `HttpException` for another status. */
  read(selector?: string): unknown;
}
