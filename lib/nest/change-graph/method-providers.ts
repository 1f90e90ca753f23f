import type { InjectionToken, Provider, Type } from '@nestjs/common';
import type { FactoryMethod } from '../../configuration/factory-methods.js';
import { MethodLifecycle } from '../lifecycle/method-lifecycle.js';

type Configuration = Record<string | symbol, (...dependencies: unknown[]) => unknown>;

/**
 * Builds the Nest providers for a `@Provide` method. The configuration and the lifecycle come last in `inject`, so that
 * Nest's errors number the arguments as the author does, and so that `init` runs after the hooks of everything that the
 * method injects.
 */
export function methodProviders(
  token: InjectionToken,
  method: FactoryMethod,
  type: Type,
  lifecycles: Set<MethodLifecycle>,
): Provider[] {
  const { name, scope, durable, inject } = method;
  const provider = { provide: token, scope, durable };
  const invoke = (dependencies: unknown[]): unknown =>
    (dependencies[inject.length] as Configuration)[name]!(...dependencies.slice(0, inject.length));
  if (method.init === undefined && method.destroy === undefined) {
    return [{ ...provider, inject: [...inject, type], useFactory: (...all: unknown[]) => invoke(all) }];
  }

  const lifecycle = new MethodLifecycle(method);
  lifecycles.add(lifecycle);
  const lifecycleToken = Symbol(`the lifecycle of ${method.label}`);
  const useFactory = async (...all: unknown[]): Promise<unknown> => {
    const instance = await invoke(all);
    // We move it to the end of the set, which is stopped in reverse, so that it stops before whatever it injects.
    lifecycles.delete(lifecycle);
    lifecycles.add(lifecycle);
    await lifecycle.track(instance);
    return instance;
  };
  return [
    { ...provider, inject: [...inject, type, lifecycleToken], useFactory },
    { provide: lifecycleToken, useValue: lifecycle },
  ];
}
