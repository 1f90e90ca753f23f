import type { IncomingMessage, ServerResponse } from 'node:http';
import type { INestApplication } from '@nestjs/common';

/**
 * Shows the id as `request.id`, which pino-http logs. It gives the function to call for each request. On Express a new
 * field on each request costs 2% of the throughput, so there the application's prototype reads the response's header.
 */
export function idField(app: INestApplication, header: string): (request: IncomingMessage, id: string) => void {
  const adapter = app.getHttpAdapter();
  if (adapter.getType() !== 'express') return (request, id) => void Object.assign(request, { id });
  Object.defineProperty((adapter.getInstance() as { request: object }).request, 'id', {
    configurable: true,
    get(this: { res?: ServerResponse }): unknown {
      return this.res?.getHeader(header);
    },
    set(this: object, value: unknown): void {
      Object.defineProperty(this, 'id', { value, configurable: true, enumerable: true, writable: true });
    },
  });
  return () => undefined;
}
