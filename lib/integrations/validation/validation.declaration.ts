import type { Declaration } from '../declaration.js';

export const validation: Declaration = {
  folder: 'validation',
  configurations: [
    {
      name: 'ValidationAutoConfiguration',
      prefix: 'nest.validation',
      packages: ['class-validator'],
      switchedOnBy: ['nest.validation.enabled'],
      tokens: [],
    },
  ],
};
