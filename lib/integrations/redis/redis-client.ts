import { errorMonitor } from 'node:events';
import { Logger } from '@nestjs/common';
import { Redis, type RedisOptions } from 'ioredis';
import { Connections, RedisConnectionProperties, RedisServer, withoutUnset, withTimeout } from '../../starter/index.js';

/** While the server is away, a command fails at once rather than waiting in a queue. */
export function redisOptions({ connectTimeout, commandTimeout }: RedisConnectionProperties): RedisOptions {
  return {
    connectTimeout,
    commandTimeout: commandTimeout || undefined,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    retryStrategy: RedisServer.reconnectDelay,
  };
}

/** What the URL says wins over `options`, to which a customizer may add what the URL leaves out. */
function withServer(options: RedisOptions, { url, database, tls, options: inUrl }: RedisServer): RedisOptions {
  const { host, port, socket, username, password } = url;
  const address = withoutUnset({ host, port, path: socket, username, password, db: database });
  // In place of TLS options, ioredis also takes the name of one of its profiles.
  const custom = typeof options.tls === 'string' ? { profile: options.tls } : options.tls;
  const all = { ...options, ...inUrl, ...address, tls: tls?.options(custom) ?? custom } as RedisOptions;
  // To ioredis, a limit of 0 is one that has already passed.
  return { ...all, commandTimeout: all.commandTimeout || undefined };
}

/** When the server refuses to select the database, ioredis reports that and goes on with database 0. This prevents it. */
function stayOutOfOtherDatabases(redis: Redis, onRefusal?: (error: Error) => void): Redis {
  (redis as NodeJS.EventEmitter).on(errorMonitor, (error: Error & { command?: { name: string } }) => {
    if (error.command?.name !== 'select' || error.message.startsWith('NOAUTH')) return;
    onRefusal?.(error);
    redis.disconnect(true);
  });
  return redis;
}

/** An ioredis client that is closed with the application, and that logs once for each outage. */
export class RedisClient {
  readonly redis: Redis;
  private lastError: unknown;
  private databaseError: Error | undefined;
  private wasReady = false;
  private isClosed = false;

  constructor(
    private readonly server: RedisServer,
    private readonly prefix: string,
    options: RedisOptions,
    private readonly connections: Connections,
  ) {
    const retryStrategy = (attempt: number): number | null | void =>
      this.wasReady ? options.retryStrategy?.(attempt) : null;
    this.redis = new Redis({ ...withServer(options, server), retryStrategy, lazyConnect: true });
    stayOutOfOtherDatabases(this.redis, (error) => (this.databaseError = error));
    // A duplicate, such as a subscriber, is expected to connect by itself and to wait until it has.
    const duplicate = this.redis.duplicate.bind(this.redis);
    const patient: RedisOptions = {
      lazyConnect: false,
      enableOfflineQueue: true,
      maxRetriesPerRequest: null,
      commandTimeout: undefined,
      retryStrategy: options.retryStrategy,
    };
    Object.assign(this.redis, {
      duplicate: (changes?: RedisOptions) => stayOutOfOtherDatabases(duplicate({ ...patient, ...changes })),
    });
    this.redis.on('connecting', () => (this.databaseError = undefined));
    this.redis.on('ready', () => {
      if (!this.databaseError) [this.wasReady, this.lastError] = [true, undefined];
    });
    this.redis.on('error', (error) => {
      if (this.wasReady && !this.lastError)
        new Logger('Redis').warn(`Lost ${server.url.address}, reconnecting: ${server.url.describe(error)}`);
      this.lastError = error;
    });
    void connections.onClose(() => this.close());
  }

  async connect(): Promise<Redis> {
    const timeout = this.redis.options.connectTimeout || 5000;
    await this.connections.reach(this.server.url, this.prefix, timeout, async () => {
      try {
        await withTimeout(
          timeout,
          this.redis.status === 'wait' || this.redis.status === 'end' ? this.redis.connect() : this.settled(),
        );
      } catch (error) {
        // What `connect()` rejects with says only that the connection is closed.
        throw this.databaseError ?? ((this.lastError ?? error) as Error);
      }
      if (this.databaseError) throw this.databaseError;
    });
    if (this.isClosed) await this.close();
    return this.redis;
  }

  private async settled(): Promise<void> {
    if (this.redis.status === 'ready') return;
    await new Promise((resolve, reject) =>
      this.redis.once('ready', resolve).once('end', () => reject(new Error('closed'))),
    );
  }

  private async close(): Promise<void> {
    this.isClosed = true;
    // Lets the commands that are under way finish.
    if (this.redis.status === 'ready') await withTimeout(1000, this.redis.quit()).catch(() => undefined);
    if (this.redis.status !== 'end') this.redis.disconnect();
  }
}
