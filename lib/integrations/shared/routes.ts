import type { HttpServer } from '@nestjs/common';

/** Whether adding the route would stop Fastify. On Express, the route that was added first simply wins. */
export function isTaken(adapter: HttpServer, url: string): boolean {
  const instance = adapter.getInstance() as { hasRoute?: (route: object) => boolean };
  return instance.hasRoute?.({ method: 'GET', url }) ?? false;
}

/** With one slash at its start, and none at its end. The root is empty. */
export function normalPath(path: string): string {
  return path
    .split('/')
    .filter(Boolean)
    .map((part) => `/${part}`)
    .join('');
}
