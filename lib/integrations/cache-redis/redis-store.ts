import { createClient, createKeyv, type Keyv } from '@keyv/redis';
import type { CacheProperties } from '../cache/index.js';
import type { Connections } from '../shared/connections.js';
import { reconnectDelay } from '../shared/redis-server.js';
import type { Server } from '../shared/server.js';
import { within } from '../shared/within.js';

export interface RedisStore {
  readonly keyv: Keyv;
  ping(): Promise<unknown>;
}

const COMMANDS = ['get', 'getMany', 'set', 'setMany', 'has', 'delete', 'deleteMany'];

export async function openRedisStore(
  server: Server,
  properties: CacheProperties,
  connections: Connections,
): Promise<RedisStore> {
  const { connectTimeout, commandTimeout, namespace } = properties;
  let wasReady = false;
  const reconnectStrategy = (attempt: number): number | false => wasReady && reconnectDelay(attempt + 1);
  const client = createClient({
    url: server.url,
    disableOfflineQueue: true,
    socket: { connectTimeout, reconnectStrategy },
  });
  // Each failed command reports it again.
  client.on('error', () => undefined);
  const close = (): void => void (client.isOpen && client.destroy());
  try {
    await connections.reach(server, 'nest.cache', connectTimeout, () => within(connectTimeout, client.connect()));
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
    store[name] = (...args): unknown => within(commandTimeout, command(...args));
  }
  store.disconnect = close;
  return { keyv, ping: () => client.ping() };
}
