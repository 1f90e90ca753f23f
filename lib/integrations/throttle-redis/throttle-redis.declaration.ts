import type { Declaration } from '../declaration.js';

export const throttleRedis: Declaration = {
  folder: 'throttle-redis',
  configurations: [
    {
      name: 'RedisThrottleAutoConfiguration',
      prefix: 'nest.throttle',
      packages: ['@nestjs/throttler', '@nest-lab/throttler-storage-redis', 'ioredis'],
      switchedOnBy: [],
      tokens: [],
    },
  ],
};
