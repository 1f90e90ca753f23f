import { Injectable, Logger, Scope } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { timeMethod } from './time-method.js';
import { timedMethodsOf } from './timed.decorator.js';
import { TimingReporter } from './timing-reporter.js';

type Registration = ReturnType<DiscoveryService['getProviders']>[number];

/** Finds the marked methods of one application's providers and controllers, and wraps them. */
@Injectable()
export class MethodTimer {
  private done = false;

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly reporter: TimingReporter,
  ) {}

  /** Only the first call has an effect. */
  wrapAll(): void {
    if (this.done) return;
    this.done = true;
    const instances = new Set<object>();
    for (const registration of [...this.discovery.getProviders(), ...this.discovery.getControllers()]) {
      const target: unknown = registration.instance ?? registration.metatype?.prototype;
      if (registration.isAlias || typeof target !== 'object' || !target || !timedMethodsOf(target).length) continue;
      const obstacle = obstacleOf(registration);
      if (obstacle) new Logger('MethodTiming').warn(`${target.constructor.name} is not timed: ${obstacle}`);
      else instances.add(target);
    }
    for (const instance of instances) {
      for (const name of timedMethodsOf(instance)) timeMethod(instance, name, this.reporter);
    }
  }
}

function obstacleOf(registration: Registration): string | undefined {
  if (registration.scope === Scope.TRANSIENT || !registration.isDependencyTreeStatic()) {
    return 'it is transient or request-scoped. Move its @Timed() methods to a provider of the default scope.';
  }
  if (!registration.metatype) {
    return 'other applications may share a useValue. Provide it with useClass or useFactory.';
  }
  return undefined;
}
