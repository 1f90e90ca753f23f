import type { Declaration } from '../declaration.js';

export const securityIssuer: Declaration = {
  folder: 'security-issuer',
  configurations: [
    {
      name: 'IssuerSecurityAutoConfiguration',
      prefix: 'nest.security',
      packages: ['jose'],
      isPackageRequired: true,
      switchedOnBy: ['nest.security.jwt.issuer-uri', 'nest.security.jwt.jwk-set-uri'],
      tokens: [],
    },
  ],
};
