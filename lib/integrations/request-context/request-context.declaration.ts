import type { Declaration } from '../declaration.js';

export const requestContext: Declaration = {
  folder: 'request-context',
  configurations: [
    {
      name: 'RequestContextAutoConfiguration',
      prefix: 'nest.server.request-context',
      packages: ['nestjs-cls'],
      isPackageRequired: true,
      switchedOnBy: ['nest.server.request-context'],
      tokens: ['ClsService'],
    },
  ],
};
