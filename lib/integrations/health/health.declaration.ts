import type { Declaration } from '../declaration.js';

export const health: Declaration = {
  folder: 'health',
  configurations: [
    {
      name: 'HealthAutoConfiguration',
      prefix: 'nest.management.health',
      packages: ['@nestjs/terminus'],
      switchedOnBy: [],
      tokens: ['HealthCheckService', 'HealthIndicatorService'],
    },
  ],
};
