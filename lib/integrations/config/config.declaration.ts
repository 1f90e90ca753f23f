import type { Declaration } from '../declaration.js';

export const config: Declaration = {
  folder: 'config',
  configurations: [
    {
      name: 'ConfigServiceAutoConfiguration',
      packages: ['@nestjs/config'],
      switchedOnBy: [],
      tokens: ['ConfigService'],
      service: { name: 'ConfigService' },
    },
  ],
};
