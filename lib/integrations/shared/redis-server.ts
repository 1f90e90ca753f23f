import type { Type } from '@nestjs/common';
import type { ConditionContext, Environment } from '../../index.js';
import { ConnectionsAutoConfiguration } from './connections.js';
import { Server } from './server.js';

/** The server of `<prefix>.url`, or else the one that the whole application shares. */
export function redisServer(environment: Environment, prefix: string): Server {
  return Server.at(environment, [`${prefix}.url`, 'nest.redis.url', 'REDIS_URL'], ['redis', 'rediss']);
}

export function reconnectDelay(attempt: number): number {
  return Math.min(attempt * 100, 1000);
}

/** The `imports` of a configuration that connects to Redis. A wrong URL then shows when planning, before any connection. */
export function redisImports(prefix: string): (context: ConditionContext) => Type[] {
  return ({ environment }) => {
    redisServer(environment, prefix);
    return [ConnectionsAutoConfiguration];
  };
}
