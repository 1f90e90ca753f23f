import { createClient, createKeyv, type Keyv } from '@keyv/redis';
import type { CacheProperties } from '../cache/index.js';
import { Connections, RedisServer, withoutUnset, withTimeout } from '../../starter/index.js';

export interface RedisStore {
  readonly keyv: Keyv;
  ping(): Promise<unknown>;
}

const COMMANDS = ['get', 'getMany', 'set', 'setMany', 'has', 'delete', 'deleteMany'];
/** The parameters of a URL that the cache's client, which is not ioredis, has an option for. */
const SUPPORTED = ['connectionName', 'family', 'connectTimeout', 'commandTimeout', 'noDelay', 'disableClientInfo'];

export async function openRedisStore(
  server: RedisServer,
  properties: CacheProperties,
  connections: Connections,
): Promise<RedisStore> {
  const { url, database, tls, options } = server.withoutOptions('the cache', (name) => !SUPPORTED.includes(name));
  const { namespace } = properties;
  const connectTimeout = options.connectTimeout || properties.connectTimeout;
  const commandTimeout = options.commandTimeout ?? properties.commandTimeout;
  let wasReady = false;
  const reconnectStrategy = (attempt: number): number | false => wasReady && RedisServer.reconnectDelay(attempt + 1);
  const { host, port, username, password } = url;
  const { family, noDelay, connectionName, disableClientInfo } = options;
  const socket = withoutUnset({ host, port, path: url.socket, family, noDelay, connectTimeout, reconnectStrategy });
  const client = createClient({
    ...withoutUnset({ username, password, database, name: connectionName, disableClientInfo }),
    disableOfflineQueue: true,
    socket: tls ? { ...socket, ...tls.options(), tls: true } : socket,
  });
  // Each failed command reports it again.
  client.on('error', () => undefined);
  const close = (): void => void (client.isOpen && client.destroy());
  const connect = async (): Promise<void> => {
    await client.connect();
    // The client connects even when a password is missing, and only a command shows that. A user may be denied PING.
    await client.ping().catch((error: Error) => {
      if (error.message.startsWith('NOAUTH')) throw error;
    });
  };
  try {
    await connections.reach(url, 'nest.cache', connectTimeout, () => withTimeout(connectTimeout, connect()));
  } finally {
    await connections.onClose(close);
  }
  wasReady = true;

  const keyv = createKeyv(client, { namespace, throwOnErrors: true });
  keyv.throwOnErrors = true;
  const store = keyv.store as Record<string, (...args: unknown[]) => unknown>;
  // The client has no limit for a server that accepts a command and never answers, and would wait for it when closing.
  for (const name of commandTimeout > 0 ? COMMANDS : []) {
    const command = store[name]!.bind(store);
    store[name] = (...args): unknown => withTimeout(commandTimeout, command(...args));
  }
  store.disconnect = close;
  return { keyv, ping: () => client.ping() };
}
