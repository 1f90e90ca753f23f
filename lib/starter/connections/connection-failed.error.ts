import { AutoConfigError } from '../../index.js';
import { REMOVE_QUOTES } from '../url/parse-url.js';
import type { ServerUrl } from '../url/server-url.js';

type Fix = (url: ServerUrl) => string;

const isMongo = (url: ServerUrl): boolean => url.scheme.startsWith('mongodb');

/** The fix for an address that is given in parts, or that has `ssl` properties, where there is no query to add to. */
function inProperties(url: ServerUrl, fix: (prefix: string) => string): string | undefined {
  const { isInParts, prefix } = url.source;
  return prefix && (isInParts || url.ssl.enabled || url.scheme.startsWith('http')) ? fix(prefix) : undefined;
}

/** The common causes, by the codes and messages that the drivers give. The first that matches is taken. */
const CAUSES: [RegExp, Fix][] = [
  [
    /\bENOTFOUND\b|\bEAI_AGAIN\b|\bENODATA\b/,
    ({ source }) =>
      `the host name was not found: correct it in ${source.key}. The name of a Compose or Kubernetes service is known only inside that network`,
  ],
  [
    /\b28P01\b|ER_ACCESS_DENIED|WRONGPASS|NOAUTH|invalid password|password must be a|Authentication failed|bad auth|ACCESS.REFUSED|\bEAUTH\b|AuthenticationError|role ".*" does not exist/,
    (url) =>
      quotesIn(url, 'username', 'password') ??
      (url.password === undefined
        ? `the server wants a user name and a password that it knows, and ${url.source.isInParts ? `${url.source.passwordKey} is not set: set` : `${url.source.key} has no password: add`} it`
        : `the server refused the user name or the password: correct ${url.source.passwordKey}` +
          (url.source.passwordKey === url.source.key ? ', in which characters such as % must be percent-encoded' : '')),
  ],
  [
    /\b3D000\b|ER_BAD_DB_ERROR|ER_DBACCESS_DENIED_ERROR|Expected ConnectionOpenOk|Keyspace .* does not exist/,
    (url) =>
      quotesIn(url, 'database') ??
      `create that database and give the user access to it, or correct its name in ${url.source.databaseKey}`,
  ],
  [
    /DB index|SELECT is not allowed|NOPERM.*'select'/,
    (url) =>
      `the server does not offer that database: correct its number in ${url.source.databaseKey}, or leave it out for 0`,
  ],
  [
    /ERR_TLS_CERT_ALTNAME_INVALID|does not match certificate/,
    ({ source }) => `the server's certificate is for another host: in ${source.key}, use a name that it lists`,
  ],
  [
    /certificate has expired|certificate is not yet valid/,
    () => "the server's certificate is out of date: renew it, or correct this machine's clock",
  ],
  [
    /certificate required|requires a valid client certificate|alert (?:bad certificate|unknown ca)/,
    (url) =>
      inProperties(
        url,
        (prefix) =>
          `the server wants a client certificate that it trusts: set ${prefix}.ssl.certificate and ${prefix}.ssl.key`,
      ) ??
      `the server wants a client certificate that it trusts: name one in ${url.source.key} with ${isMongo(url) ? 'tlsCertificateKeyFile' : 'sslcert and sslkey'}`,
  ],
  [
    /self[- ]signed certificate|unable to (?:verify the first|get (?:local )?issuer) certificate|certificate signature failure/,
    (url) =>
      inProperties(
        url,
        (prefix) => `the server's certificate is not trusted: set ${prefix}.ssl.ca to its certificate authority`,
      ) ??
      `the server's certificate is not trusted: add ${isMongo(url) ? 'tlsCAFile' : 'sslrootcert'}=<the PEM file of its certificate authority> to the query of ${url.source.key}`,
  ],
  [
    /does not support (?:SSL|secure) connection|wrong version number|packet length too long|STARTTLS/,
    (url) =>
      `the server has no TLS on that port: turn it on there, or do not ask for it in ${inProperties(url, (prefix) => `${prefix}.ssl`) ?? url.source.key}`,
  ],
  [
    /pg_hba\.conf.*(?:no encryption|SSL off)|insecure transport|connection is insecure|SSL\S* (?:connection )?(?:is )?required/,
    (url) =>
      `the server does not accept this client without TLS: ${inProperties(url, (prefix) => `set ${prefix}.ssl.enabled to true`) ?? `add sslmode=verify-full to ${url.source.key}`}`,
  ],
  [
    /unsupported startup parameter.*(?:options|search_path)/,
    ({ source }) =>
      `the connection pooler refuses a search path and other options: in ${source.key}, add pgbouncer=true beside schema, and remove options`,
  ],
  [/localDataCenter was configured/, () => 'correct nest.cassandra.local-datacenter'],
  [/PRECONDITION.FAILED/, () => 'make nest.rabbitmq.exchanges agree with the broker, or delete the exchange there'],
  [/MongoParseError|MongoAPIError|MongoInvalidArgumentError/, ({ source }) => `correct the query of ${source.key}`],
];

/** Redis cannot say that it disagrees with the client about TLS. It closes the connection, or never answers. */
function redisTlsHint({ scheme, ssl, source }: ServerUrl, failure: string): string {
  if (!scheme.startsWith('redis')) return '';
  if ((scheme === 'rediss' || ssl.enabled) && /ETIMEDOUT|timeout|ECONNRESET|EPIPE|closed/i.test(failure))
    return '. If it is running, check that it has TLS on that port, and whether it wants a client certificate';
  if (scheme === 'redis' && /ECONNRESET|EPIPE|closed/.test(failure))
    return `. If it accepts only TLS, ${source.isInParts ? `set ${source.prefix}.ssl.enabled to true` : 'start the URL with rediss://'}`;
  return '';
}

/** The error for a connection that failed. It has no `cause`, since a driver's error may carry the password. */
export function connectionFailed(url: ServerUrl, error: unknown, prefix: string): AutoConfigError {
  const { name, code, message } = Object(error) as Partial<NodeJS.ErrnoException>;
  const failure = `${name} ${code} ${message}`;
  const fix =
    CAUSES.find(([pattern]) => pattern.test(failure))?.[1](url) ??
    `start that server or correct ${url.source.key}; ${prefix}.connect-timeout says how long to keep trying${redisTlsHint(url, failure)}`;
  return new AutoConfigError({
    code: 'AUTOCONFIG_CONNECTION_FAILED',
    summary: `Cannot connect to ${url.address}, which ${url.source.key} names (${url.source.origin})`,
    details: [url.describe(error)],
    culprit: url.source.key,
    fix,
  });
}

/** The fix for a part that the server refused and that has quotes around it. */
function quotesIn(url: ServerUrl, ...parts: ('username' | 'password' | 'database')[]): string | undefined {
  const quoted = parts.find((part) => /^(["']).*\1$/s.test(url[part] ?? ''));
  return quoted && `the ${quoted} has quotes around it; ${REMOVE_QUOTES}`;
}
