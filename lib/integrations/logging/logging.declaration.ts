import type { Declaration } from '../declaration.js';

export const logging: Declaration = {
  folder: 'logging',
  configurations: [
    {
      name: 'LoggingAutoConfiguration',
      prefix: 'nest.logging',
      packages: ['nestjs-pino'],
      switchedOnBy: [],
      tokens: ['PinoLogger'],
    },
  ],
};
