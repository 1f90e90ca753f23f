import { getDataSourceToken } from '@nestjs/typeorm';
import { DataSource, EntityManager } from 'typeorm';
import {
  AutoConfiguration,
  Conditional,
  ConditionalOnProperty,
  type ConditionContext,
  type Environment,
  type Verdict,
} from '../../index.js';
import {
  ConditionalOnIntegration,
  ConnectionsAutoConfiguration,
  firstSet,
  invalidProperty,
  isProduction,
  urlVerdict,
} from '../../starter/index.js';
import { dataSourceModule } from './datasource-module.js';
import { databaseOf, SQLITE_DRIVERS } from './datasource-options.js';
import { DataSourceProperties } from './datasource.properties.js';

const PREFIX = 'nest.datasource';
const URL_KEYS = [`${PREFIX}.url`, 'DATABASE_URL'];

function hasDatabase(context: ConditionContext): Verdict {
  const { environment, graph, packages } = context;
  const isUsed = (): boolean => graph.isInjected(DataSource) || graph.isInjected(EntityManager);
  const driver = SQLITE_DRIVERS.find((name) => packages.has(name));
  if (firstSet(environment, URL_KEYS) || !driver) return urlVerdict(context, [URL_KEYS[0]!], URL_KEYS[1]!, isUsed);
  // An application that has named data sources only, or one under a token of its own, has no use for another.
  const matched =
    isUsed() ||
    !(
      isProduction(environment) ||
      environment.has(`${PREFIX}.named`) ||
      graph.providersOf('TypeOrmModuleOptions').length > 0
    );
  return {
    matched,
    reason: `${URL_KEYS[0]} is not set, ${matched ? `so ${driver} gives a database in memory` : 'and nothing injects a DataSource'}`,
  };
}

function assertMemoryIsMeant(environment: Environment): void {
  const stray = firstSet(environment, [
    PREFIX,
    ...['host', 'port', 'database', 'type'].map((key) => `${PREFIX}.${key}`),
  ]);
  if (stray !== undefined) {
    const fix = `set ${URL_KEYS[0]} instead, as in postgres://host:5432/database`;
    throw invalidProperty(environment, stray, 'is not read, so the database would be in memory', fix);
  }
  if (!isProduction(environment)) return;
  const problem = 'is not set, and a database in memory is refused in production, as it would lose all data';
  throw invalidProperty(environment, URL_KEYS[0]!, problem, 'set it in application.yml, or DATABASE_URL');
}

@AutoConfiguration({
  name: 'DataSourceAutoConfiguration',
  properties: [DataSourceProperties],
  provides: [DataSource, EntityManager],
  imports(context) {
    const { environment } = context;
    if (!firstSet(environment, URL_KEYS)) assertMemoryIsMeant(environment);
    const settings = environment.bind(DataSourceProperties);
    return [
      ConnectionsAutoConfiguration,
      dataSourceModule(undefined, databaseOf(settings, PREFIX, URL_KEYS, context), PREFIX, settings.connectTimeout),
    ];
  },
})
@ConditionalOnIntegration({ prefix: PREFIX, package: '@nestjs/typeorm', backsOffIfProvided: DataSource })
@Conditional(hasDatabase)
export class DataSourceAutoConfiguration {}

@AutoConfiguration({
  name: 'NamedDataSourcesAutoConfiguration',
  properties: [DataSourceProperties],
  imports(context) {
    const { environment, graph } = context;
    const named = Object.entries(environment.bind(DataSourceProperties).named);
    const modules = named.flatMap(([name, settings]) => {
      const prefix = `${PREFIX}.named.${name}`;
      if (name === 'default')
        throw invalidProperty(
          environment,
          prefix,
          'is the name of the default data source',
          `set ${URL_KEYS[0]} instead`,
        );
      if (graph.hasProvider(getDataSourceToken(name), { search: 'all' })) return [];
      if (!settings.url?.trim())
        throw invalidProperty(environment, `${prefix}.url`, 'is required', 'set it, or remove that data source');
      return dataSourceModule(
        name,
        databaseOf(settings, prefix, [`${prefix}.url`], context),
        prefix,
        settings.connectTimeout,
      );
    });
    return [ConnectionsAutoConfiguration, ...modules];
  },
})
@ConditionalOnIntegration({ prefix: PREFIX, package: '@nestjs/typeorm' })
@ConditionalOnProperty(`${PREFIX}.named`)
export class NamedDataSourcesAutoConfiguration {}
