import { resolve } from 'node:path';
import type { ConditionContext } from '../../index.js';
import { addressOf, firstSet, invalidProperty, ServerUrl, type ServerLocation } from '../../starter/index.js';
import { postgresDevService } from './postgres-dev-service.js';
import type { DataSourceSettings } from './sql.properties.js';

const POSTGRES = {
  schemes: ['postgres', 'postgresql'],
  overrides: { host: 'host', port: 'port', user: 'username', password: 'password' },
  fallbacks: { dbname: 'database' },
} as const;
const MYSQL = {
  schemes: ['mysql', 'mariadb'],
  overrides: { socket: 'socket', socketPath: 'socket', unix_socket: 'socket' },
  fallbacks: { host: 'host', port: 'port', user: 'username', password: 'password', database: 'database' },
} as const;
const SCHEMES = [...POSTGRES.schemes, ...MYSQL.schemes, 'sqlite'];
const DRIVERS = { postgres: ['pg', '@prisma/adapter-pg'], mysql: ['mysql2', 'mysql', '@prisma/adapter-mariadb'] };

/** Where the default data source is. */
export const DATASOURCE: ServerLocation = {
  prefix: 'nest.datasource',
  variable: 'DATABASE_URL',
  schemes: SCHEMES,
  devService: postgresDevService,
};

/** The path of the SQLite file that the URL names, or `:memory:`. It is `undefined` for any other address. */
export function sqliteFile({ environment, root }: ConditionContext, location: ServerLocation): string | undefined {
  const address = addressOf(environment, location);
  const file = address && /^(?:sqlite3?|file):(?:\/\/)?(.*)$/i.exec(environment.get(address.key)?.trim() ?? '')?.[1];
  if (!address || file === undefined) return undefined;
  if (file === '' || file.includes('?'))
    throw invalidProperty(
      environment,
      address.key,
      'names no file, or has a query',
      'write it as sqlite:./data.db or sqlite::memory:',
    );
  const other = firstSet(
    environment,
    ['host', 'port', 'database', 'type'].map((name) => `${address.prefix}.${name}`),
  );
  if (other)
    throw invalidProperty(
      environment,
      other,
      `cannot be combined with ${address.key} (${environment.origin(address.key)})`,
      'remove one of the two',
    );
  return file === ':memory:' ? file : resolve(root, file);
}

/** The address of a PostgreSQL, MySQL or MariaDB server. */
export function readSqlUrl(
  context: ConditionContext,
  location: ServerLocation,
  { type }: DataSourceSettings,
): ServerUrl {
  const { environment } = context;
  const { key, isUrl } = addressOf(environment, location) ?? {};
  const typeKey = `${location.prefix}.type`;
  if (isUrl && type) {
    const fix = 'remove the type, which the start of the URL says';
    throw invalidProperty(environment, typeKey, `cannot be combined with ${key} (${environment.origin(key!)})`, fix);
  }
  const scheme = isUrl ? environment.get(key!)!.trim() : (type ?? (key ? installedType(context, typeKey) : 'postgres'));
  const isPostgres = /^postgres/i.test(scheme);
  if (!key && !isPostgres)
    throw invalidProperty(
      environment,
      typeKey,
      `is ${type}, for which there is no dev service`,
      `set ${location.prefix}.host`,
    );
  const schemes = isUrl ? SCHEMES : [isPostgres ? 'postgres' : scheme];
  return ServerUrl.read(environment, { ...location, ...(isPostgres ? POSTGRES : MYSQL), schemes });
}

function installedType({ environment, packages }: ConditionContext, typeKey: string): string {
  const types = Object.entries(DRIVERS).filter(([, drivers]) => drivers.some((name) => packages.has(name)));
  if (types.length === 1) return types[0]![0];
  throw invalidProperty(
    environment,
    typeKey,
    'is required, since the installed drivers do not show it',
    'set it to postgres, mysql or mariadb',
  );
}
