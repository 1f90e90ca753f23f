import type { Declaration } from '../declaration.js';

export const redis: Declaration = {
  folder: 'redis',
  configurations: [
    {
      name: 'RedisAutoConfiguration',
      prefix: 'nest.redis',
      packages: ['ioredis'],
      switchedOnBy: [],
      tokens: ['Redis'],
    },
  ],
};
