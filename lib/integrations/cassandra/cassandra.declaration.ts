import type { Declaration } from '../declaration.js';

export const cassandra: Declaration = {
  folder: 'cassandra',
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
