import type { Declaration } from '../declaration.js';

export const jwt: Declaration = {
  folder: 'jwt',
  configurations: [
    {
      name: 'JwtAutoConfiguration',
      prefix: 'nest.jwt',
      packages: ['@nestjs/jwt'],
      switchedOnBy: [],
      tokens: ['JwtService'],
      service: { name: 'JwtService', module: 'JwtModule' },
    },
  ],
};
