import type { Declaration } from '../declaration.js';

export const mongo: Declaration = {
  folder: 'mongo',
  configurations: [
    {
      name: 'MongoAutoConfiguration',
      prefix: 'nest.mongo',
      packages: ['@nestjs/mongoose'],
      switchedOnBy: [],
      tokens: ['DatabaseConnection'],
    },
  ],
};
