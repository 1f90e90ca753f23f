import type { Declaration } from '../declaration.js';

export const metrics: Declaration = {
  folder: 'metrics',
  configurations: [
    {
      name: 'MetricsAutoConfiguration',
      prefix: 'nest.management.metrics',
      packages: ['prom-client'],
      switchedOnBy: [],
      tokens: ['Registry'],
      service: { name: 'Registry', worksAsReplacement: true },
    },
  ],
};
