import type { INestApplication, NestApplicationOptions } from '@nestjs/common';
import { NestApplication } from '@nestjs/core';
import type { Container } from '../internals.js';

/** The key of a container's listener, and the mark of the patch. All copies of the library share both. */
const LISTENER = Symbol.for('nestjs-autoconfig.on-application-created');

/** A web application as Nest's own code sees it. */
export interface WebApplication extends INestApplication {
  appOptions: NestApplicationOptions;
  /** Nest 12 reads its `cookies` option with this. */
  applyCookiesOptions?(options: NestApplicationOptions): void;
}

interface Patched extends WebApplication {
  readonly container: Container & { [LISTENER]?: (app: WebApplication) => void };
  [LISTENER]?: true;
  registerHttpServer: (this: Patched) => void;
}

/**
 * Calls `listener` when a web application is made from the container. Nest's constructor calls `registerHttpServer`
 * after all providers are built, under `NestFactory.create()` and in a test alike.
 */
export function onApplicationCreated(container: Container, listener: (app: WebApplication) => void): void {
  Object.defineProperty(container, LISTENER, { value: listener });
  const applications = NestApplication.prototype as unknown as Patched;
  if (applications[LISTENER]) return;
  Object.defineProperty(applications, LISTENER, { value: true });
  const { registerHttpServer } = applications;
  applications.registerHttpServer = function (): void {
    registerHttpServer.call(this);
    this.container[LISTENER]?.(this);
  };
}
