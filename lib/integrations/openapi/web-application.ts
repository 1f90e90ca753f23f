import type { DynamicModule, INestApplication } from '@nestjs/common';
import { APPLICATION_CONFIGURERS, contribute, type ApplicationConfigurer } from '../../index.js';

/** Keeps the application for `SwaggerModule`, which needs it once the routes are there. */
export class WebApplication implements ApplicationConfigurer {
  /** A testing module that is initialised by itself has none. */
  app?: INestApplication;

  constructor(readonly hasFastifyStatic: boolean) {}

  /** Lock files list a configuration's own providers, so these are in a module, which keeps stored files valid. */
  static createModule(hasFastifyStatic: boolean): DynamicModule {
    const providers = [
      { provide: this, useFactory: () => new this(hasFastifyStatic) },
      contribute(APPLICATION_CONFIGURERS, { useExisting: this }),
    ];
    return { module: class OpenApiApplicationModule {}, providers, exports: [this] };
  }

  onApplicationCreated(app: INestApplication): void {
    this.app = app;
  }
}
