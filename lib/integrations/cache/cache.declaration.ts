import type { Declaration } from '../declaration.js';

export const cache: Declaration = {
  folder: 'cache',
  connects: true,
  configurations: [
    {
      name: 'CacheAutoConfiguration',
      prefix: 'nest.cache',
      packages: ['@nestjs/cache-manager'],
      switchedOnBy: [],
      tokens: ['CACHE_MANAGER', 'Cache'],
    },
  ],
};
