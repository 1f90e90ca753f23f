import { performance } from 'node:perf_hooks';
import { types } from 'node:util';
import { Logger } from '@nestjs/common';
import type { TimingReporter } from './timing-reporter.js';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Shadows a method with one that reports its duration, on this one instance. */
export function timeMethod(instance: object, name: string | symbol, reporter: TimingReporter): void {
  const original: Method = Reflect.get(instance, name);
  const timed = withTiming(original, `${instance.constructor.name}.${String(name)}`, reporter);
  // Nest keeps a handler's route, guards and status code on the function itself.
  for (const key of Reflect.getOwnMetadataKeys(original)) {
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, original), timed);
  }
  Object.defineProperties(timed, { name: { value: original.name }, length: { value: original.length } });
  Object.defineProperty(instance, name, { value: timed, writable: true, configurable: true });
}

function withTiming(original: Method, method: string, reporter: TimingReporter): Method {
  return function (...args) {
    const start = performance.now();
    const finish = (failed: boolean): void => {
      try {
        reporter.report({ method, milliseconds: performance.now() - start, failed });
      } catch (error) {
        new Logger('MethodTiming').error(`The TimingReporter threw for ${method}: ${String(error)}`);
      }
    };
    const succeed = (value: unknown): unknown => {
      finish(false);
      return value;
    };
    const fail = (error: unknown): never => {
      finish(true);
      throw error;
    };
    try {
      const result = original.apply(this, args);
      // Only a real promise: calling `then` on a query builder would run its query.
      return types.isPromise(result) ? result.then(succeed, fail) : succeed(result);
    } catch (error) {
      return fail(error);
    }
  };
}
