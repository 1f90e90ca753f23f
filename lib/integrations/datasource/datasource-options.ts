import { resolve } from 'node:path';
import type { TypeOrmModuleOptions } from '@nestjs/typeorm';
import type { ConditionContext } from '../../index.js';
import { firstSet, invalidProperty, ServerUrl } from '../../starter/index.js';
import type { DataSourceSettings } from './datasource.properties.js';
import { MYSQL_SYNTAX, mysqlServer } from './mysql-server.js';
import { POSTGRES_SYNTAX, postgresServer } from './postgres-server.js';
import type { SqlServer } from './sql-server.js';

export const SQLITE_DRIVERS = ['better-sqlite3', 'sql.js'];
const SCHEMES = [...POSTGRES_SYNTAX.schemes, ...MYSQL_SYNTAX.schemes, 'sqlite'];

export interface Database {
  readonly options: TypeOrmModuleOptions;
  /** Absent for SQLite. */
  readonly server?: SqlServer;
}

/** `urlKeys` are where its URL may be. With none set, it is a database in memory. */
export function databaseOf(
  settings: DataSourceSettings,
  prefix: string,
  urlKeys: readonly string[],
  context: ConditionContext,
): Database {
  const { environment, root, packages } = context;
  const { synchronize, autoLoadEntities, logging, migrations } = settings;
  const key = firstSet(environment, urlKeys);
  const file =
    key === undefined ? ':memory:' : /^(?:sqlite3?|file):(?:\/\/)?(.*)$/i.exec(environment.get(key)!.trim())?.[1];
  const needs = (...drivers: string[]): void => {
    if (drivers.some((driver) => packages.has(driver))) return;
    throw invalidProperty(
      environment,
      key!,
      'names a database whose driver is not a dependency',
      `install ${drivers.join(' or ')}`,
    );
  };
  const common = {
    autoLoadEntities,
    logging,
    synchronize: synchronize ?? (file === ':memory:' && !migrations.run),
    entities: settings.entities.map((pattern) => resolve(root, pattern)),
    migrations: migrations.locations.map((pattern) => resolve(root, pattern)),
    migrationsRun: migrations.run,
    migrationsTableName: migrations.table,
  };

  if (file !== undefined) {
    if (file === '' || file.includes('?'))
      throw invalidProperty(
        environment,
        key!,
        'names no file, or has a query',
        'write it as sqlite:./data.db or sqlite::memory:',
      );
    needs(...SQLITE_DRIVERS);
    const database = file === ':memory:' ? file : resolve(root, file);
    if (packages.has('better-sqlite3')) return { options: { ...common, type: 'better-sqlite3', database } };
    return {
      options: { ...common, type: 'sqljs', ...(file !== ':memory:' && { location: database, autoSave: true }) },
    };
  }

  const isPostgres = /^\s*postgres/i.test(environment.get(key!)!);
  const syntax = { ...(isPostgres ? POSTGRES_SYNTAX : MYSQL_SYNTAX), schemes: SCHEMES };
  const { username, password } = settings;
  const url = ServerUrl.read(environment, urlKeys, syntax, { prefix, username, password });
  needs(...(isPostgres ? ['pg'] : ['mysql2', 'mysql']));
  const server = isPostgres ? postgresServer(url, settings) : mysqlServer(url, settings, packages);
  return { server, options: { ...common, ...server.options } as TypeOrmModuleOptions };
}
