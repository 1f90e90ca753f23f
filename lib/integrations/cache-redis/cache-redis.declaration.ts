import type { Declaration } from '../declaration.js';

export const cacheRedis: Declaration = {
  folder: 'cache-redis',
  connects: true,
  configurations: [
    {
      name: 'RedisCacheAutoConfiguration',
      prefix: 'nest.cache',
      packages: ['@nestjs/cache-manager', '@keyv/redis'],
      switchedOnBy: [],
      tokens: [],
    },
  ],
};
