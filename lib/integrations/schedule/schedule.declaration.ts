import type { Declaration } from '../declaration.js';

export const schedule: Declaration = {
  folder: 'schedule',
  configurations: [
    {
      name: 'ScheduleAutoConfiguration',
      prefix: 'nest.schedule',
      packages: ['@nestjs/schedule'],
      switchedOnBy: [],
      tokens: ['SchedulerRegistry'],
    },
  ],
};
