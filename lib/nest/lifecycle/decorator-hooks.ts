type Hooks = Record<string, ((...args: unknown[]) => unknown) | undefined>;

/**
 * Calls the lifecycle hooks that the result of a decorator adds. A hook that the wrapped instance has too is taken to
 * be forwarded, and Nest calls that one on the original.
 */
export class DecoratorHooks {
  private readonly built: { readonly result: Hooks; readonly wrapped: Hooks }[] = [];
  private isStarted = false;

  track(result: unknown, wrapped: unknown): void {
    // As in Nest, what is built for a request gets no hooks.
    if (!this.isStarted) this.built.push({ result: Object(result) as Hooks, wrapped: Object(wrapped) as Hooks });
  }

  onModuleInit(): Promise<void> {
    this.isStarted = true;
    return this.call('onModuleInit');
  }

  onApplicationBootstrap(): Promise<void> {
    return this.call('onApplicationBootstrap');
  }

  onModuleDestroy(): Promise<void> {
    return this.call('onModuleDestroy');
  }

  beforeApplicationShutdown(signal?: string): Promise<void> {
    return this.call('beforeApplicationShutdown', signal);
  }

  onApplicationShutdown(signal?: string): Promise<void> {
    return this.call('onApplicationShutdown', signal);
  }

  private async call(hook: string, ...args: unknown[]): Promise<void> {
    for (const { result, wrapped } of this.built) if (!wrapped[hook]) await result[hook]?.(...args);
  }
}
