import type { Declaration } from '../declaration.js';

export const securityJwt: Declaration = {
  folder: 'security-jwt',
  configurations: [
    {
      name: 'JwtSecurityAutoConfiguration',
      prefix: 'nest.security',
      packages: ['@nestjs/jwt'],
      switchedOnBy: ['nest.security.enabled'],
      tokens: [],
    },
  ],
};
