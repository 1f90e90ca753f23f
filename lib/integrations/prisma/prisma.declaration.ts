import type { Declaration } from '../declaration.js';

export const prisma: Declaration = {
  folder: 'prisma',
  connects: true,
  configurations: [
    {
      name: 'PrismaAutoConfiguration',
      prefix: 'nest.datasource',
      packages: ['@prisma/client'],
      switchedOnBy: [],
      tokens: ['Symbol(nestjs-autoconfig.prisma-factory)'],
    },
  ],
};
