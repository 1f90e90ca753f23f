// The sample service against its twin, on the same PostgreSQL, Redis and S3.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers';
import { pathToFileURL } from 'node:url';
import { JwtService } from '@nestjs/jwt';
import { build } from 'esbuild';
import { buildApp } from 'fauxqs';
import pg from 'pg';
import { compare, inTurn } from './measure.js';
import { listening, requestRound } from './rates.js';
import { buildTwin } from './twin.js';
import { HOME } from './workspace.js';

const SECRET = 'a secret that is long enough to sign with';
const ROOTS = { auto: join(HOME, 'service'), hand: join(HOME, 'twin') };

/** The tests' own servers, which are written in TypeScript and clean up in a hook of Jest. */
async function importServers() {
  const outfile = join(HOME, 'servers.mjs');
  await build({ entryPoints: ['test/services/servers.ts'], outfile, bundle: true, platform: 'node', format: 'esm' });
  globalThis.afterAll = (cleanUp) => process.on('exit', cleanUp);
  return import(pathToFileURL(outfile).href);
}

/** A loopback proxy that adds 10 ms in each direction, and so 20 ms to each answer. */
async function delayed(url) {
  const forward = (from, to) => {
    from.setNoDelay().on('data', (chunk) => setTimeout(() => to.write(chunk), 10));
    from.on('error', () => undefined).on('close', () => setTimeout(() => to.end(), 10));
  };
  const proxy = createServer((client) => {
    const server = connect(new URL(url).port, '127.0.0.1');
    forward(client, server);
    forward(server, client);
  });
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening');
  return url.replace(/(?<=127.0.0.1:)\d+/, proxy.address().port);
}

async function withServers(work) {
  if (!existsSync(ROOTS.auto)) {
    cpSync('sample/service', ROOTS.auto, { recursive: true });
    buildTwin(ROOTS.hand);
  }
  const { postgres, redis } = await importServers();
  const [database, cache, s3] = [await postgres(), await redis(), buildApp({ logger: false })];
  try {
    const endpoint = await s3.listen({ host: '127.0.0.1', port: 0 });
    await fetch(`${endpoint}/documents`, { method: 'PUT' });
    await work({ DATABASE_URL: database.url, REDIS_URL: cache.url, NEST_S3_ENDPOINT: endpoint });
  } finally {
    await Promise.all([database.kill(), cache.kill(), s3.close()]);
  }
}

const start = (name, urls) =>
  listening(ROOTS[name], ['dist/main.js'], {
    env: {
      ...urls,
      PORT: '0',
      NEST_SERVER_ADDRESS: '127.0.0.1',
      // No mail is sent, so nothing connects there.
      NEST_MAIL_URL: 'smtp://127.0.0.1:1',
      NEST_JWT_SECRET: SECRET,
      NEST_S3_ACCESS_KEY: 'shop',
      NEST_S3_SECRET_KEY: 'secret',
      NODE_NO_WARNINGS: '1',
    },
  });

const untilHealthy = (name, urls) => async () => {
  const begin = performance.now();
  const {
    urls: [url],
    pid,
    stop,
  } = await start(name, urls);
  try {
    while ((await fetch(`${url}/actuator/health`)).status !== 200)
      if (performance.now() - begin > 30_000) throw new Error(`${name} is not healthy`);
    const time = performance.now() - begin;
    return { time, memory: /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024 };
  } finally {
    await stop();
  }
};

export function service(seconds) {
  const round = (urls) => inTurn({ auto: untilHealthy('auto', urls), hand: untilHealthy('hand', urls) });
  return withServers(async (urls) => {
    const far = Object.fromEntries(
      await Promise.all(Object.entries(urls).map(async ([name, url]) => [name, await delayed(url)])),
    );
    await compare(
      round(far),
      [['The service until its first 200, with 20 ms to each server, against its twin', 'auto', 'hand', 'time', 0.9]],
      seconds,
    );
    await compare(
      round(urls),
      [
        ['The same with no latency', 'auto', 'hand', 'time', 1],
        ['The same, peak memory', 'auto', 'hand', 'memory', 1],
      ],
      seconds,
    );
  });
}

export function serviceRequests(seconds) {
  return withServers(async (urls) => {
    // Its start-up creates the table.
    await (await start('auto', urls)).stop();
    const [id, database] = [randomUUID(), new pg.Pool({ connectionString: urls.DATABASE_URL })];
    await database
      .query("INSERT INTO document VALUES ($1, 'tea.txt', 'ada', 'bob')", [id])
      .finally(() => database.end());
    const token = new JwtService({ secret: SECRET }).sign({ sub: 'ada' }, { expiresIn: '1d' });
    const request = { path: `/documents/${id}`, headers: `Authorization: Bearer ${token}\r\n`, count: 10 };
    async function* startEach(names) {
      for (const name of names) yield await start(name, urls);
    }
    const round = requestRound(['auto', 'hand'], startEach, request);
    await compare(round, [['Its requests, with a token and a cached row', 'auto', 'hand', 'rate', 0.99]], seconds);
  });
}
