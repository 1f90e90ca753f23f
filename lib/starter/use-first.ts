import type { IncomingMessage, ServerResponse } from 'node:http';
import type { INestApplication } from '@nestjs/common';

export type Middleware = (
  request: IncomingMessage,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => unknown;

interface Fastify {
  use?: unknown;
  addHook(
    name: 'onRequest',
    hook: (request: Raw<IncomingMessage>, reply: Raw<ServerResponse>, done: () => void) => void,
  ): void;
}
type Raw<T> = { raw: T };

/** Adds a middleware in `onApplicationCreated`, ahead of all that main.ts and modules add, on Express and Fastify. */
export function useFirst(app: INestApplication, middleware: Middleware): void {
  const adapter = app.getHttpAdapter();
  const instance = adapter.getInstance() as Fastify;
  if (instance.use) return void adapter.use(middleware);
  // In a test, Fastify gets its support for middleware only at init(). A hook that is added now comes before that.
  instance.addHook('onRequest', (request, reply, done) => void middleware(request.raw, reply.raw, done));
}
