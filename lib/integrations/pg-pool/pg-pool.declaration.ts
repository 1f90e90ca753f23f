import type { Declaration } from '../declaration.js';

export const pgPool: Declaration = {
  folder: 'pg-pool',
  connects: true,
  configurations: [
    {
      name: 'PgPoolAutoConfiguration',
      prefix: 'nest.datasource',
      packages: ['pg'],
      switchedOnBy: [],
      tokens: ['BoundPool', 'Pool'],
    },
  ],
};
