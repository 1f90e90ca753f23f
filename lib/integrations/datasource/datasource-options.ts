import { resolve } from 'node:path';
import type { TypeOrmModuleOptions } from '@nestjs/typeorm';
import type { ConditionContext } from '../../index.js';
import { firstSet } from '../shared/conditions.js';
import { defined } from '../shared/customizer.js';
import { invalidSetting } from '../shared/invalid-setting.error.js';
import { Server } from '../shared/server.js';
import type { DataSourceSettings } from './datasource.properties.js';

export const SQLITE_DRIVERS = ['better-sqlite3', 'sql.js'];

export interface Database {
  readonly options: TypeOrmModuleOptions;
  /** Absent for SQLite. */
  readonly server?: Server;
}

/** `urlKeys` are where its URL may be. With none set, it is a database in memory. */
export function databaseOf(
  settings: DataSourceSettings,
  urlKeys: readonly string[],
  context: ConditionContext,
): Database {
  const { environment, root, packages } = context;
  const { synchronize, autoLoadEntities, logging, migrations, pool, connectTimeout } = settings;
  const key = firstSet(environment, urlKeys);
  const file =
    key === undefined ? ':memory:' : /^(?:sqlite3?|file):(?:\/\/)?(.*)$/i.exec(environment.get(key)!.trim())?.[1];
  const needs = (...drivers: string[]): void => {
    if (drivers.some((driver) => packages.has(driver))) return;
    throw invalidSetting(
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
      throw invalidSetting(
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

  const server = Server.at(
    environment,
    urlKeys,
    ['postgres', 'postgresql', 'mysql', 'mariadb', 'sqlite'],
    settings.password,
  );
  const url = withCredentials(server.url, settings);
  if (server.scheme.startsWith('postgres')) {
    needs('pg');
    const extra = defined({ keepAlive: true, idleTimeoutMillis: pool.idleTimeout });
    return {
      server,
      options: { ...common, type: 'postgres', url, poolSize: pool.maxSize, connectTimeoutMS: connectTimeout, extra },
    };
  }
  needs('mysql2', 'mysql');
  // TypeORM drops the query of a MySQL URL, TLS settings and all. The driver reads it from `uri`.
  const extra = defined({
    uri: url.includes('?') ? url : undefined,
    idleTimeout: pool.idleTimeout,
    maxIdle: pool.idleTimeout && pool.maxSize - 1,
  });
  return {
    server,
    options: { ...common, type: server.scheme as 'mysql', url, poolSize: pool.maxSize, connectTimeout, extra },
  };
}

function withCredentials(url: string, { username, password }: DataSourceSettings): string {
  if (!username && !password) return url;
  return url.replace(/\/\/(?:([^:@]*)(?::(.*))?@)?/, (_, user: string = '', secret: string = '') => {
    return `//${username ? encodeURIComponent(username) : user}:${password ? encodeURIComponent(password) : secret}@`;
  });
}
