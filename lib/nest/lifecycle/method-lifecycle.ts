import type { FactoryMethod } from '../../configuration/factory-methods.js';
import { invalidConfiguration } from '../../configuration/invalid-configuration.error.js';

/** Calls the `init` and `destroy` methods of what one `@Provide` method has built. Nest calls its hooks. */
export class MethodLifecycle {
  private readonly built: unknown[] = [];
  private state: 'building' | 'running' | 'stopped' = 'building';

  constructor(readonly method: FactoryMethod) {}

  async track(instance: unknown): Promise<void> {
    const { init, destroy, label } = this.method;
    for (const name of [init, destroy]) {
      if (name === undefined || typeof (Object(instance) as Record<string, unknown>)[name] === 'function') continue;
      throw invalidConfiguration(
        label,
        `gave a value that has no method named ${name}`,
        'correct its init or destroy option',
      );
    }
    if (this.state === 'stopped') return call(instance, destroy);
    // After the start-up we keep an instance only if it must be destroyed. Those built for each request never are, so
    // they do not pile up.
    if (this.state === 'building' || destroy !== undefined) this.built.push(instance);
    if (this.state === 'running') await call(instance, init);
  }

  async onModuleInit(): Promise<void> {
    if (this.state !== 'building') return;
    this.state = 'running';
    for (const instance of this.built) await call(instance, this.method.init);
  }

  /** This is the last of Nest's hooks, so the server is closed and every `onModuleDestroy` has run. */
  async onApplicationShutdown(): Promise<void> {
    this.state = 'stopped';
    for (const instance of this.built.splice(0).reverse()) await call(instance, this.method.destroy);
  }
}

async function call(instance: unknown, name: string | undefined): Promise<void> {
  if (name !== undefined) await (instance as Record<string, () => unknown>)[name]!();
}
