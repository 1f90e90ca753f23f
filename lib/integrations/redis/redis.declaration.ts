import type { Declaration } from '../declaration.js';

export const redis: Declaration = {
  folder: 'redis',
  connects: true,
  configurations: [
    {
      name: 'RedisAutoConfiguration',
      prefix: 'nest.redis',
      packages: ['ioredis'],
      switchedOnBy: [],
      tokens: ['Redis'],
    },
    {
      name: 'NamedRedisAutoConfiguration',
      prefix: 'nest.redis',
      packages: ['ioredis'],
      switchedOnBy: ['nest.redis.named'],
      tokens: [],
    },
  ],
};
