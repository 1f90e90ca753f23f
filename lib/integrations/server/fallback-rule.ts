import type { IncomingMessage } from 'node:http';
import { ApplicationConfig } from '@nestjs/core';
import type { WebServer } from './web-server.js';

export type FallbackRule = (request: IncomingMessage & { originalUrl?: string }) => boolean;

const partsOf = (path: string): string[] => path.toLowerCase().split(/[/\\]/).filter(Boolean);

/**
 * Says whether the page of a single-page application may answer a request that nothing else has. It never stands in for
 * a 404 of the API or of a management endpoint, for a missing script or image, or for a path that climbs or is hidden.
 */
export function fallbackRule({ app, planning }: WebServer): FallbackRule {
  const management = planning.environment.get('nest.management.base-path') ?? '/actuator';
  const reserved = [app.get(ApplicationConfig).getGlobalPrefix(), management]
    .map(partsOf)
    .filter(({ length }) => length > 0);
  return ({ method, url, originalUrl = url!, headers: { accept = '*/*' } }) => {
    const parts = decodedParts(originalUrl);
    if ((method !== 'GET' && method !== 'HEAD') || !parts || parts.some((part) => part.startsWith('.'))) return false;
    const isUnder = (prefix: string[]): boolean =>
      prefix.every((part, index) => (part.startsWith(':') ? index < parts.length : part === parts[index]));
    if (reserved.some(isUnder)) return false;
    return accept.includes('text/html') || (accept.includes('*/*') && !parts.at(-1)?.includes('.'));
  };
}

function decodedParts(url: string): string[] | undefined {
  try {
    return partsOf(decodeURIComponent(url.split('?')[0]!));
  } catch {
    return undefined;
  }
}
