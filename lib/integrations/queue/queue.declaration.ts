import type { Declaration } from '../declaration.js';

export const queue: Declaration = {
  folder: 'queue',
  connects: true,
  configurations: [
    {
      name: 'QueueAutoConfiguration',
      prefix: 'nest.queue',
      packages: ['@nestjs/bullmq', 'ioredis'],
      switchedOnBy: [],
      tokens: [],
    },
  ],
};
