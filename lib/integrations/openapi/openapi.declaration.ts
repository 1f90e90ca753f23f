import type { Declaration } from '../declaration.js';

export const openapi: Declaration = {
  folder: 'openapi',
  configurations: [
    {
      name: 'OpenApiAutoConfiguration',
      prefix: 'nest.openapi',
      packages: ['@nestjs/swagger'],
      switchedOnBy: ['nest.openapi.enabled'],
      tokens: [],
    },
  ],
};
