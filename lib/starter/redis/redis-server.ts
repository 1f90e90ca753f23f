import { Conditional, type ConditionContext, type Environment, type Verdict } from '../../index.js';
import { urlVerdict } from '../conditions.js';
import { firstSet } from '../environment.js';
import type { UrlSyntax } from '../url/parse-url.js';
import { ServerUrl } from '../url/server-url.js';
import type { TlsSettings } from '../url/tls-settings.js';
import { UrlParameters } from '../url/url-parameters.js';

const SYNTAX: UrlSyntax = {
  schemes: ['redis', 'rediss'],
  fallbacks: { db: 'database', username: 'username', password: 'password', host: 'host', port: 'port' },
  overrides: { path: 'socket' },
};

/** The options of ioredis that a URL may set, by their type. */
const TEXTS = ['connectionName', 'keyPrefix'] as const;
const NUMBERS = [
  'family',
  'connectTimeout',
  'commandTimeout',
  'socketTimeout',
  'keepAlive',
  'maxRetriesPerRequest',
  'protocol',
] as const;
const SWITCHES = [
  'noDelay',
  'enableReadyCheck',
  'enableOfflineQueue',
  'enableAutoPipelining',
  'disableClientInfo',
  'readOnly',
  'stringNumbers',
] as const;

export type RedisUrlOptions = Partial<
  Record<(typeof TEXTS)[number], string> &
    Record<(typeof NUMBERS)[number], number> &
    Record<(typeof SWITCHES)[number], boolean>
>;

/** For each application, its servers by the key of their URL, so that a shared URL is parsed and warned of once. */
const servers = new WeakMap<Environment, Map<string, RedisServer>>();

/** What a Redis URL says. The client, the cache, the queues and the rate limits are all built from this. */
export class RedisServer {
  constructor(
    readonly url: ServerUrl,
    readonly database: number | undefined,
    readonly tls: TlsSettings | undefined,
    readonly options: RedisUrlOptions,
  ) {}

  /**
   * The server of `<prefix>.url`, or else the one that the whole application shares. Call it in `imports` too, so that
   * a wrong URL shows before anything is opened.
   */
  static of(environment: Environment, prefix: string): RedisServer {
    const key = firstSet(environment, [`${prefix}.url`, 'nest.redis.url', 'REDIS_URL'])!;
    const known = servers.get(environment) ?? new Map<string, RedisServer>();
    const server = known.get(key) ?? serverAt(ServerUrl.read(environment, [key], SYNTAX));
    servers.set(environment, known.set(key, server));
    return server;
  }

  /** How many milliseconds a client waits before each new attempt to connect. */
  static reconnectDelay(this: void, attempt: number): number {
    return Math.min(attempt * 100, 1000);
  }

  /** The same server without the options that `user`, such as the cache, cannot apply. It warns of those. */
  withoutOptions(user: string, isUnsupported: (name: keyof RedisUrlOptions) => boolean): RedisServer {
    const names = (Object.keys(this.options) as (keyof RedisUrlOptions)[]).filter(isUnsupported);
    if (names.length > 0) this.url.warn(`has parameters that have no effect on ${user}: ${names.join(', ')}`);
    const options = { ...this.options };
    for (const name of names) delete options[name];
    return new RedisServer(this.url, this.database, this.tls, options);
  }
}

/**
 * Holds when `RedisServer.of()` has a server for this prefix. `REDIS_URL` is enough by itself only if `isUsed` says
 * that the application needs the connection.
 */
export function ConditionalOnRedis(prefix: string, isUsed: (context: ConditionContext) => boolean): ClassDecorator {
  const hasUrl = (context: ConditionContext): Verdict =>
    urlVerdict(context, [`${prefix}.url`, 'nest.redis.url'], 'REDIS_URL', () => isUsed(context));
  return Conditional(hasUrl);
}

function serverAt(url: ServerUrl): RedisServer {
  const database = url.database?.replace(/\/$/, '') || undefined;
  if (database !== undefined && !/^\d{1,9}$/.test(database))
    throw url.invalid('names a database that is not a number', 'end it with a number such as /0, or with the port');
  const toNumber = (value: string, name: string): number => {
    if (name === 'family' ? /^[046]$/.test(value) : /^\d+$/.test(value)) return Number(value);
    throw url.invalid(`has a wrong value for ${name}`, name === 'family' ? 'write 4, 6 or 0' : 'write a whole number');
  };
  const toBoolean = (value: string, name: string): boolean => {
    if (/^(?:true|false|1|0)$/.test(value)) return value === 'true' || value === '1';
    throw url.invalid(`has a wrong value for ${name}`, 'write true or false');
  };
  const parameters = new UrlParameters(url);
  const tls = parameters.takeTls({ isEnabled: url.scheme === 'rediss' }) || undefined;
  const options = {
    ...parameters.takeOptions(TEXTS, String),
    ...parameters.takeOptions(NUMBERS, toNumber),
    ...parameters.takeOptions(SWITCHES, toBoolean),
  };
  parameters.reportUnused();
  return new RedisServer(url, database === undefined ? undefined : Number(database), tls, options);
}
