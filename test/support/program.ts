import { join } from 'node:path';
import type { Files } from './folder.js';
import { realProject } from './packages.js';

/**
 * The entry file of a real application on the built library, for packages that Jest cannot load and for what only a
 * whole process shows. `source` may add to `metadata`, set `adapter`, and define routes with
 * `route(path, handler, ...tokens)`.
 */
export function program(needs: string[], source: string, files: Files = {}) {
  return join(realProject(needs, { ...files, 'main.js': mainSource(source) }), 'main.js');
}

export function mainSource(source: string) {
  return `
    import { Controller, Get, Inject, Logger, Module, Query } from '@nestjs/common';
    import { ModuleRef, NestFactory } from '@nestjs/core';
    import { AutoConfigModule, ConditionsReport, contribute } from 'nestjs-autoconfig';

    const metadata = { imports: [AutoConfigModule.forRoot()], providers: [], controllers: [] };
    const options = { abortOnError: false };
    let adapter;
    function route(path, handler, ...tokens) {
      class Route {
        constructor(...injected) { this.injected = injected; }
        get(query) { return handler(query, ...this.injected); }
      }
      tokens.forEach((token, index) => Inject(token)(Route, undefined, index));
      Query()(Route.prototype, 'get', 0);
      Get(path)(Route.prototype, 'get', Object.getOwnPropertyDescriptor(Route.prototype, 'get'));
      Controller()(Route);
      metadata.controllers.push(Route);
      return Route;
    }
    route('report', (_, report) => Object.fromEntries(report.toJSON().configurations.map(({ name, status }) => [name, status])), ConditionsReport);
    ${source}
    class AppModule {}
    Module(metadata)(AppModule);
    try {
      const app = await NestFactory.create(AppModule, ...(adapter ? [adapter] : []), options);
      // It is never told to exit, so it ends only if nothing keeps it alive.
      process.once('SIGTERM', () => app.close());
      await app.listen(0, '127.0.0.1');
      console.log('Listening on ' + (await app.getUrl()));
    } catch (error) {
      console.log('Failed: ' + error.message);
    }`;
}
