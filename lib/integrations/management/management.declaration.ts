import type { Declaration } from '../declaration.js';

export const management: Declaration = {
  folder: 'management',
  configurations: [
    {
      name: 'ManagementAutoConfiguration',
      prefix: 'nest.management',
      packages: [],
      switchedOnBy: ['nest.management.endpoints'],
      tokens: [],
    },
  ],
};
