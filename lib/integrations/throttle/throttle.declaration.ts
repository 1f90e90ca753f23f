import type { Declaration } from '../declaration.js';

export const throttle: Declaration = {
  folder: 'throttle',
  configurations: [
    {
      name: 'ThrottleAutoConfiguration',
      prefix: 'nest.throttle',
      packages: ['@nestjs/throttler'],
      switchedOnBy: [],
      tokens: ['THROTTLER:MODULE_OPTIONS'],
    },
  ],
};
