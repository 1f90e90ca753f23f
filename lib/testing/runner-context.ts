import type { Abstract, INestApplication, INestApplicationContext, InjectionToken, Type } from '@nestjs/common';
import type { ConditionsReport } from '../report/conditions-report.js';

/** What a test gets from `AutoConfigRunner.run()`. After a failed start-up, asking for what is not there throws `failure`. */
export interface RunnerContext<App extends INestApplicationContext = INestApplicationContext> {
  /** What the start-up threw, if it failed. */
  readonly failure: (Error & { readonly code?: string }) | undefined;
  /** Also there if the start-up failed after the decisions were made. */
  readonly report: ConditionsReport;
  /** Initialised, but not listening. */
  readonly app: App;
  /** A singleton from any module. */
  readonly get: <T = unknown>(token: Type<T> | Abstract<T> | string | symbol) => T;
  /** Whether any module has a provider or a controller with the token. */
  readonly has: (token: InjectionToken) => boolean;
}

export interface Outcome {
  app?: INestApplicationContext | INestApplication;
  report?: ConditionsReport;
  failure?: Error;
}

export function contextOf({ app, report, failure }: Outcome): RunnerContext {
  const started = (): INestApplicationContext => {
    if (failure) throw failure;
    return app!;
  };
  return {
    failure,
    get report(): ConditionsReport {
      if (!report) throw failure!;
      return report;
    },
    get app(): INestApplicationContext {
      return started();
    },
    get: (token) => started().get(token),
    has(token): boolean {
      const running = started();
      try {
        running.get(token);
        return true;
      } catch (error) {
        // A scoped provider is there, though `get` refuses it.
        return (error as Error).constructor.name !== 'UnknownElementException';
      }
    },
  };
}
