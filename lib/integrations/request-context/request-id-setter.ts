import type { IncomingMessage, ServerResponse } from 'node:http';
import type { INestApplication } from '@nestjs/common';

/**
 * Gives a function that sets `request.id`, which pino-http logs. On Express, adding a field to each request costs 2% of
 * the throughput. There the function does nothing, and a getter on `app.request` reads the id from the response's header.
 */
export function requestIdSetter(app: INestApplication, header: string): (request: IncomingMessage, id: string) => void {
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
