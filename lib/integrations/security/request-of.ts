import type { IncomingMessage } from 'node:http';
import type { ExecutionContext } from '@nestjs/common';
import type { Claims } from './token-verifier.js';

export type Request = IncomingMessage & { originalUrl?: string; user?: Claims };

/** The HTTP request behind a route or a GraphQL resolver. Other handlers have none. */
export function requestOf(context: ExecutionContext): Request | undefined {
  const type = context.getType<string>();
  if (type === 'http') return context.switchToHttp().getRequest<Request>();
  const { req, request = req } = (type === 'graphql' ? Object(context.getArgByIndex(2)) : {}) as Record<
    string,
    Request | undefined
  >;
  return request?.headers ? request : undefined;
}

/** Adds the header that RFC 6750 asks for with 401 and 403. */
export function challenge(context: ExecutionContext, error?: 'invalid_token' | 'insufficient_scope'): void {
  if (context.getType() !== 'http') return;
  const response = context.switchToHttp().getResponse<{ header(name: string, value: string): unknown }>();
  response.header('www-authenticate', error ? `Bearer error="${error}"` : 'Bearer');
}
