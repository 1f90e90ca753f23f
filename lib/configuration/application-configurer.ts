import type { INestApplication, NestApplicationOptions } from '@nestjs/common';

/**
 * The collection of `ApplicationConfigurer`s.
 *
 * @example `contribute(APPLICATION_CONFIGURERS, { useValue: { onApplicationCreated: (app) => app.use(trace) } })`
 */
export const APPLICATION_CONFIGURERS = Symbol.for('nestjs-autoconfig.application-configurers');

/** Does to a web application what its main.ts would do, however that application is made. */
export interface ApplicationConfigurer {
  /** Is called as soon as Nest has made the application, before main.ts gets it. It cannot be async. */
  onApplicationCreated?(app: INestApplication, context: ConfigurerContext): void;
  /** Is awaited when `init()` or `listen()` is called, after main.ts has done its part and before any route exists. */
  beforeApplicationInit?(app: INestApplication, context: ConfigurerContext): void | Promise<void>;
}

export interface ConfigurerContext {
  /** The options that the application was made with. Nest sees changes to those that it has not read yet. */
  readonly options: NestApplicationOptions;
  /** Is aborted when `run()` begins to shut the application down, before it waits for the requests in flight. */
  readonly shutdownSignal: AbortSignal;
  /** Makes the report show this configurer as replaced, with the reason. */
  backOff(reason: string): void;
}
