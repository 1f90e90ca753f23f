import { Module, type INestApplication } from '@nestjs/common';
import {
  APPLICATION_CONFIGURERS,
  contribute,
  type ApplicationConfigurer,
  type ConfigurerContext,
} from '../../index.js';

/** Knows that `run()` is shutting the application down. Terminus learns of that only after the requests are finished. */
export class Readiness implements ApplicationConfigurer {
  private signal?: AbortSignal;

  get isShuttingDown(): boolean {
    return this.signal?.aborted ?? false;
  }

  onApplicationCreated(_: INestApplication, { shutdownSignal }: ConfigurerContext): void {
    this.signal = shutdownSignal;
  }
}

@Module({
  providers: [Readiness, contribute(APPLICATION_CONFIGURERS, { useExisting: Readiness })],
  exports: [Readiness],
})
export class ReadinessModule {}
