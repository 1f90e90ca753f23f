import type { ServerResponse } from 'node:http';
import type { HttpServer } from '@nestjs/common';
import { Histogram, type Registry } from 'prom-client';

const NAME = 'http_request_duration_seconds';

interface Request {
  method: string;
  /** Express. */
  route?: { path: unknown };
  /** Fastify. */
  routeOptions?: { url?: string };
}

/** Labels by route pattern, never by path: every id in a path would be a time series of its own. */
export function timeRequests(adapter: HttpServer, registry: Registry): void {
  if (registry.getSingleMetric(NAME)) return;
  const histogram = new Histogram({
    name: NAME,
    help: 'How long HTTP requests took.',
    labelNames: ['method', 'route', 'status_code'],
    registers: [registry],
  });
  const start = (request: Request, response: ServerResponse, next: () => void): void => {
    const stop = histogram.startTimer();
    response.once('finish', () => {
      const pattern = request.routeOptions?.url ?? request.route?.path;
      // Middleware for all paths is a route too, to Express.
      const isMatched = typeof pattern === 'string' && !(response.statusCode === 404 && pattern.includes('*'));
      stop({ method: request.method, route: isMatched ? pattern : 'unmatched', status_code: response.statusCode });
    });
    next();
  };
  if (adapter.getType() !== 'fastify') return void adapter.use(start);
  const fastify = adapter.getInstance() as { addHook(name: string, hook: unknown): void };
  fastify.addHook('onRequest', (request: Request, reply: { raw: ServerResponse }, done: () => void) =>
    start(request, reply.raw, done),
  );
}
