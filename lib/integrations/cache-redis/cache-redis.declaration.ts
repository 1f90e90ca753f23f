import type { Declaration } from '../declaration.js';

export const cacheRedis: Declaration = {
  folder: 'cache-redis',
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
