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
    // After the start-up an instance is kept only to be destroyed, which is never so for one built per request.
    if (this.state === 'building' || destroy !== undefined) this.built.push(instance);
    if (this.state === 'running') await call(instance, init);
  }

  async onModuleInit(): Promise<void> {
    if (this.state !== 'building') return;
    this.state = 'running';
    for (const instance of this.built) await call(instance, this.method.init);
  }

  /** The last of Nest's hooks: by now the server is closed and every module has had its `onModuleDestroy`. */
  async onApplicationShutdown(): Promise<void> {
    this.state = 'stopped';
    for (const instance of this.built.splice(0).reverse()) await call(instance, this.method.destroy);
  }
}

async function call(instance: unknown, name: string | undefined): Promise<void> {
  if (name !== undefined) await (instance as Record<string, () => unknown>)[name]!();
}
