import type { Declaration } from '../declaration.js';

export const mongo: Declaration = {
  folder: 'mongo',
  connects: true,
  configurations: [
    {
      name: 'MongoAutoConfiguration',
      prefix: 'nest.mongo',
      packages: ['@nestjs/mongoose'],
      switchedOnBy: [],
      tokens: ['DatabaseConnection'],
    },
    {
      name: 'NamedMongoAutoConfiguration',
      prefix: 'nest.mongo',
      packages: ['@nestjs/mongoose'],
      switchedOnBy: ['nest.mongo.named'],
      tokens: [],
    },
  ],
};
