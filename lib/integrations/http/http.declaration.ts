import type { Declaration } from '../declaration.js';

export const http: Declaration = {
  folder: 'http',
  configurations: [
    {
      name: 'HttpClientAutoConfiguration',
      prefix: 'nest.http',
      packages: ['@nestjs/axios'],
      switchedOnBy: [],
      tokens: ['HttpService'],
      service: { name: 'HttpService', module: 'HttpModule' },
    },
    {
      name: 'NamedHttpClientsAutoConfiguration',
      prefix: 'nest.http',
      packages: ['@nestjs/axios'],
      switchedOnBy: ['nest.http.named'],
      tokens: [],
    },
  ],
};
