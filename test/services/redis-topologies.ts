import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { folder } from '../support/folder.js';
import { freePort } from '../support/free-port.js';
import { eventually, PASSWORD, redis, TestServer } from './servers.js';

export const SENTINEL_PASSWORD = 'of-the-sentinel';
const SHARED = ['--masterauth', PASSWORD, '--repl-diskless-sync-delay', '0'];

export async function ask(server: { url: string }, ...command: [string, ...string[]]) {
  const client = new Redis(server.url, { retryStrategy: () => null, enableReadyCheck: false }).on(
    'error',
    () => undefined,
  );
  return (client.call(...command) as Promise<any>).finally(() => client.disconnect());
}

/** A master, a replica, and a sentinel that promotes the replica half a second after the master is gone. */
export async function sentinel() {
  const master = await redis({ settings: () => SHARED });
  const replica = await redis({ settings: () => [...SHARED, '--replicaof', '127.0.0.1', `${master.port}`] });
  await eventually(async () => expect(await ask(replica, 'info')).toContain('master_link_status:up'));
  const port = await freePort();
  const path = folder({
    'sentinel.conf': `port ${port}
      bind 127.0.0.1
      requirepass ${SENTINEL_PASSWORD}
      sentinel monitor shop 127.0.0.1 ${master.port} 1
      sentinel auth-pass shop ${PASSWORD}
      sentinel down-after-milliseconds shop 500
      sentinel failover-timeout shop 2000
    `,
  });
  const command = ['redis-server', join(path, 'sentinel.conf'), '--sentinel'];
  const watcher = await new TestServer(`redis://:${SENTINEL_PASSWORD}@127.0.0.1:${port}`, command, /\+slave/).start();
  const settings = {
    password: PASSWORD,
    sentinel: { master: 'shop', nodes: [`127.0.0.1:${port}`], password: SENTINEL_PASSWORD },
  };
  return { master, replica, settings, all: [master, replica, watcher] };
}

/** Three masters, each with a replica. */
export async function cluster() {
  const all: TestServer[] = [];
  for (let count = 0; count < 6; count++) {
    const bus = `${await freePort()}`;
    all.push(
      await redis({
        settings: () => [
          ...SHARED,
          '--cluster-enabled',
          'yes',
          '--cluster-port',
          bus,
          '--cluster-node-timeout',
          '1500',
        ],
      }),
    );
  }
  const nodes = all.map(({ port }) => `127.0.0.1:${port}`);
  execFileSync('redis-cli', ['--cluster', 'create', ...nodes, '--cluster-replicas', '1', '--cluster-yes'], {
    env: { ...process.env, REDISCLI_AUTH: PASSWORD },
  });
  for (const node of all) {
    await eventually(async () => expect(await ask(node, 'cluster', 'info')).toContain('cluster_state:ok'));
    await eventually(async () => expect(await ask(node, 'info')).not.toContain('master_link_status:down'));
  }
  return { settings: { password: PASSWORD, 'cluster.nodes': nodes.slice(0, 2).join() }, all };
}
