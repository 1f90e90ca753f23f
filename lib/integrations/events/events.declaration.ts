import type { Declaration } from '../declaration.js';

export const events: Declaration = {
  folder: 'events',
  configurations: [
    {
      name: 'EventsAutoConfiguration',
      prefix: 'nest.events',
      packages: ['@nestjs/event-emitter'],
      switchedOnBy: [],
      tokens: ['EventEmitter', 'EventEmitter2'],
    },
  ],
};
