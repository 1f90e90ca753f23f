import type { Declaration } from '../declaration.js';

export const websocketRedis: Declaration = {
  folder: 'websocket-redis',
  configurations: [
    {
      name: 'RedisWebSocketAutoConfiguration',
      prefix: 'nest.server.websocket.redis',
      packages: ['@socket.io/redis-adapter', '@nestjs/platform-socket.io', 'ioredis'],
      isPackageRequired: true,
      switchedOnBy: ['nest.server.websocket.redis'],
      tokens: [],
    },
  ],
};
