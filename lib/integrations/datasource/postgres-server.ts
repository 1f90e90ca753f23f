import {
  ServerUrl,
  UrlParameters,
  withoutUnset,
  type TlsFiles,
  type TlsMode,
  type UrlSyntax,
} from '../../starter/index.js';
import type { DataSourceSettings } from './datasource.properties.js';
import type { ServerOptions, SqlServer } from './sql-server.js';

export const POSTGRES_SYNTAX: UrlSyntax = {
  schemes: ['postgres', 'postgresql'],
  overrides: { host: 'host', port: 'port', user: 'username', password: 'password' },
  fallbacks: { dbname: 'database' },
};

/** The parameters that pg takes as options of the same name. */
const DRIVER_PARAMETERS = [
  'application_name',
  'fallback_application_name',
  'client_encoding',
  'options',
  'replication',
  'statement_timeout',
  'lock_timeout',
  'idle_in_transaction_session_timeout',
  'query_timeout',
];

export function postgresServer(url: ServerUrl, { pool, connectTimeout }: DataSourceSettings): SqlServer {
  const parameters = new UrlParameters(url);
  const schema = parameters.take('schema');
  const isBehindPgBouncer = parameters.take('pgbouncer') === 'true';
  const needsSearchPath = schema !== undefined && schema !== 'public';
  if (needsSearchPath && isBehindPgBouncer)
    url.warn('has pgbouncer=true, so its schema holds for entities, but not for SQL that you write yourself');
  const driverOptions = {
    ...parameters.takeOptions(DRIVER_PARAMETERS, String),
    ...takeHandshakeOptions(parameters),
  } as Record<string, unknown>;
  const isLibpq = parameters.take('uselibpqcompat') === 'true';
  const tls = parameters.takeTls({
    isEnabled: driverOptions.sslnegotiation === 'direct' || url.parameters.some(requiresChannelBinding),
    modeOf: (name, value, files) => tlsMode(url, name, value, files, isLibpq),
  });
  parameters.reportUnused();

  const text = url.withSecrets();
  const options = withoutUnset<ServerOptions>({
    type: 'postgres',
    url: text,
    schema,
    poolSize: pool.maxSize,
    connectTimeoutMS: connectTimeout,
    extra: withoutUnset({ keepAlive: true, idleTimeoutMillis: pool.idleTimeout }),
  });
  const complete = (custom: ServerOptions): ServerOptions => {
    // A customizer that names other servers answers for their URLs, which pg reads by itself.
    if (custom.url !== text || custom.replication || custom.extra?.connectionString) return custom;
    const { host, port, username, password, database } = url;
    // With no TLS parameter, `ssl` stays undefined, so that pg follows PGSSLMODE.
    const customSsl = custom.extra?.ssl ?? custom.ssl;
    const ssl = tls ? tls.options(customSsl, false) : (tls ?? customSsl);
    const extra: Record<string, unknown> = { ...custom.extra, ...driverOptions, ssl, connectionString: undefined };
    if (needsSearchPath && !isBehindPgBouncer && custom.schema === schema)
      extra.options = withSearchPath((extra.options as string | undefined) ?? process.env.PGOPTIONS, schema);
    return { ...custom, ...withoutUnset({ host, port, username, password, database, ssl }), extra };
  };
  return { url, options, complete };
}

/** The meanings that pg gives to `sslmode` and `ssl`, which verify more than libpq's unless `uselibpqcompat` is set. */
function tlsMode(url: ServerUrl, name: string, value: string, files: TlsFiles, isLibpq: boolean): TlsMode | undefined {
  const hasFiles = Boolean(files.ca ?? files.cert);
  if (name === 'ssl' && value === 'no-verify') return hasFiles ? 'ignored' : 'unverified';
  if (name !== 'sslmode') return undefined;
  if (value !== 'disable' && /^disabled?$/i.test(value)) return 'ignored';
  if (value === 'no-verify' && !isLibpq) return 'unverified';
  if (isLibpq && files.ca !== 'system') {
    if (value === 'prefer') return 'encrypted';
    if (value === 'require') return files.ca ? 'verify-ca' : 'encrypted';
    if (value === 'verify-ca' && files.ca) return 'verify-ca';
    if (value === 'verify-ca')
      throw url.invalid('has sslmode=verify-ca, but no certificate authority', 'add sslrootcert=<its PEM file>');
  }
  return /^(?:allow|prefer|preferred|required?)$/i.test(value) ? 'verified' : undefined;
}

function requiresChannelBinding({ name, value }: { name: string; value?: string }): boolean {
  return name === 'channel_binding' && value === 'require';
}

function takeHandshakeOptions(parameters: UrlParameters): object {
  // Node sends the host name in every handshake, which is what sslsni=1 asks for.
  parameters.takeAll((name, value) => name === 'sslsni' && value === '1');
  const [gss] = parameters.takeAll((name, value) => name === 'gssencmode' && value === 'require');
  if (gss) throw parameters.url.invalid('has gssencmode=require, which pg does not support', 'use sslmode=verify-full');
  const binding = parameters.take('channel_binding');
  if (binding === 'require')
    parameters.url.warn('has channel_binding=require, but pg binds the channel only if the server offers that');
  return withoutUnset({
    sslnegotiation: parameters.take('sslnegotiation'),
    enableChannelBinding: binding && binding !== 'disable',
  });
}

/** TypeORM's `schema` covers only the SQL that it writes. The search path covers migrations and plain queries too. */
function withSearchPath(options: string | undefined, schema: string): string {
  const identifier = `"${schema.replaceAll('"', '""')}"`.replace(/[\\\s]/g, '\\$&');
  // Extensions such as uuid-ossp are usually in public. A search path in the URL's own `options` comes later, and wins.
  return `-c search_path=${identifier},public ${options ?? ''}`.trim();
}
