import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Injectable, type NestMiddleware } from '@nestjs/common';
import { RequestTrace } from './request-trace.js';
import { RequestTraceProperties } from './request-trace.properties.js';

@Injectable()
export class RequestTraceMiddleware implements NestMiddleware {
  constructor(
    private readonly properties: RequestTraceProperties,
    private readonly trace: RequestTrace,
  ) {}

  use(request: IncomingMessage & { originalUrl: string }, response: ServerResponse, next: () => void): void {
    const { header, excludedPaths } = this.properties;
    const path = `${request.originalUrl.split('?')[0]}/`;
    if (excludedPaths.some((excluded) => path.startsWith(excluded.replace(/\/?$/, '/')))) return next();
    const id = this.idFor(request.headers[header.toLowerCase()]);
    response.setHeader(header, id);
    this.trace.run(id, next);
  }

  /** An id ends up in log lines, so a client may not choose its size or its characters freely. */
  private idFor(incoming: unknown): string {
    const { length, maxLength } = this.properties;
    if (typeof incoming === 'string' && incoming.length <= maxLength && /^[\w.-]+$/.test(incoming)) return incoming;
    return randomBytes(length).toString('hex').slice(0, length);
  }
}
