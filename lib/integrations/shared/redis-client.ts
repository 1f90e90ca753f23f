import { Logger } from '@nestjs/common';
import { Redis, type RedisOptions } from 'ioredis';
import type { RedisConnectionProperties } from './connection.properties.js';
import type { Connections } from './connections.js';
import { reconnectDelay } from './redis-server.js';
import type { Server } from './server.js';
import { within } from './within.js';

/** While the server is away, a command fails at once rather than waiting in a queue. */
export function redisOptions({ connectTimeout, commandTimeout }: RedisConnectionProperties): RedisOptions {
  return {
    connectTimeout,
    commandTimeout: commandTimeout || undefined,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    retryStrategy: reconnectDelay,
  };
}

/** An ioredis client that is closed with the application, and that logs once for each outage. */
export class RedisClient {
  readonly redis: Redis;
  private lastError: unknown;
  private wasReady = false;
  private isClosed = false;

  constructor(
    private readonly server: Server,
    private readonly prefix: string,
    options: RedisOptions,
    private readonly connections: Connections,
  ) {
    const retryStrategy = (attempt: number): number | null | void =>
      this.wasReady ? options.retryStrategy?.(attempt) : null;
    this.redis = new Redis(server.url, { ...options, retryStrategy, lazyConnect: true });
    // A duplicate, such as a subscriber, is expected to connect by itself and to wait until it has.
    const duplicate = this.redis.duplicate.bind(this.redis);
    const patient: RedisOptions = {
      lazyConnect: false,
      enableOfflineQueue: true,
      maxRetriesPerRequest: null,
      commandTimeout: undefined,
      retryStrategy: options.retryStrategy,
    };
    Object.assign(this.redis, { duplicate: (changes?: RedisOptions) => duplicate({ ...patient, ...changes }) });
    this.redis.on('ready', () => ([this.wasReady, this.lastError] = [true, undefined]));
    this.redis.on('error', (error) => {
      if (this.wasReady && !this.lastError)
        new Logger('Redis').warn(`Lost ${server.host}, reconnecting: ${server.describe(error)}`);
      this.lastError = error;
    });
    void connections.onClose(() => this.close());
  }

  async connect(): Promise<Redis> {
    const timeout = this.redis.options.connectTimeout ?? 5000;
    await this.connections.reach(this.server, this.prefix, timeout, async () => {
      try {
        await within(
          timeout,
          this.redis.status === 'wait' || this.redis.status === 'end' ? this.redis.connect() : this.settled(),
        );
      } catch (error) {
        // What `connect()` rejects with says only that the connection is closed.
        throw (this.lastError ?? error) as Error;
      }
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
    if (this.redis.status === 'ready') await within(1000, this.redis.quit()).catch(() => undefined);
    if (this.redis.status !== 'end') this.redis.disconnect();
  }
}
