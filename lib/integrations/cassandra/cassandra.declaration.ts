import type { Declaration } from '../declaration.js';

export const cassandra: Declaration = {
  folder: 'cassandra',
  connects: true,
  configurations: [
    {
      name: 'CassandraAutoConfiguration',
      prefix: 'nest.cassandra',
      packages: ['cassandra-driver'],
      isPackageRequired: true,
      switchedOnBy: ['nest.cassandra'],
      tokens: ['Client'],
    },
  ],
};
