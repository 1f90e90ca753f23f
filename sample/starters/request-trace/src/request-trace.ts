import { AsyncLocalStorage } from 'node:async_hooks';

/** Knows the id of the request that the running code belongs to. */
export class RequestTrace {
  private readonly storage = new AsyncLocalStorage<string>();

  /** `undefined` outside a request, and on an excluded path. */
  get id(): string | undefined {
    return this.storage.getStore();
  }

  run<T>(id: string, work: () => T): T {
    return this.storage.run(id, work);
  }
}
