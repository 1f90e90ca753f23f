import type { Declaration } from '../declaration.js';

export const datasource: Declaration = {
  folder: 'datasource',
  connects: true,
  configurations: [
    {
      name: 'DataSourceAutoConfiguration',
      prefix: 'nest.datasource',
      packages: ['@nestjs/typeorm'],
      switchedOnBy: [],
      tokens: ['DataSource', 'EntityManager'],
    },
    {
      name: 'NamedDataSourcesAutoConfiguration',
      prefix: 'nest.datasource',
      packages: ['@nestjs/typeorm'],
      switchedOnBy: ['nest.datasource.named'],
      tokens: [],
    },
  ],
};
