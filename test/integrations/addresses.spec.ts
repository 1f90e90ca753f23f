import { BullModule } from '@nestjs/bullmq';
import { Pool } from 'pg';
import { user } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { bootWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';
import { withVariables } from '../support/process.js';

const logs = captureLogs();
const SQL = ['@nestjs/typeorm', 'pg', 'mysql2'];
const PG = 'postgres://127.0.0.1:1/shop';
const REDIS = 'redis://127.0.0.1:1';
const HOST = '127.0.0.1';

// All of these fail before anything is opened.
it.each([
  [
    SQL,
    { 'nest.datasource': { url: PG, host: HOST } },
    /host cannot be combined with nest.datasource.url \(the properties option\) \(the properties option\)/,
  ],
  [SQL, { 'nest.datasource': { url: PG, port: 1 } }, /port cannot be combined/],
  [SQL, { 'nest.datasource': { url: PG, database: 'other' } }, /database cannot be combined/],
  [SQL, { 'nest.datasource': { url: PG, type: 'mysql' } }, /type cannot be combined/],
  [SQL, { 'nest.datasource': { url: 'sqlite:a.db', host: HOST } }, /host cannot be combined/],
  [SQL, { 'nest.datasource': { host: HOST, port: 1 } }, /type is required/],
  [SQL, { 'nest.datasource': { type: 'postgres', port: 1 } }, /port is set without nest.datasource.host/],
  [SQL, { 'nest.datasource': { type: 'postgres', host: PG } }, /put a whole URL into nest.datasource.url/],
  [SQL, { 'nest.datasource': { type: 'postgres', host: HOST, port: 70000 } }, /port has a wrong port/],
  [
    SQL,
    { 'nest.datasource': { url: `${PG}?sslmode=disable`, 'ssl.enabled': true } },
    /ssl.enabled disagrees with nest.datasource.url.*turns TLS off/,
  ],
  [SQL, { 'nest.datasource': { url: `${PG}?sslmode=verify-full`, 'ssl.verify': false } }, /asks for verification/],
  [['ioredis'], { 'nest.redis': { url: 'rediss://127.0.0.1:1', 'ssl.enabled': false } }, /which asks for TLS/],
  [
    ['ioredis'],
    { 'nest.redis': { url: REDIS, 'ssl.certificate': 'client.pem' } },
    /set both ssl.certificate and ssl.key/,
  ],
  [['ioredis'], { 'nest.redis': { url: REDIS, 'cluster.nodes': [`${HOST}:1`] } }, /cluster.nodes cannot be combined/],
  [['ioredis'], { 'nest.redis': { 'sentinel.nodes': `${HOST}:1` } }, /set both sentinel.master and sentinel.nodes/],
  [['ioredis'], { 'nest.redis': { url: REDIS, 'sentinel.master': 'shop' } }, /sentinel.master is set alone/],
  [
    ['@nestjs/cache-manager'],
    { 'nest.cache': { host: HOST, port: 1 } },
    /nest.cache.host is set, but @keyv\/redis is not a dependency/,
  ],
])('with %j, %j is refused', async (needs, properties, message) => {
  expect((await failureOf(bootWith(needs, properties))).message).toMatch(message);
});

it('parts beside DATABASE_URL are refused, with both origins', async () => {
  const starting = withVariables({ DATABASE_URL: PG }, () =>
    bootWith(['pg'], { 'nest.datasource.host': HOST }, { providers: [user('own', Pool)] }),
  );
  expect((await failureOf(starting)).message).toContain(
    'cannot be combined with DATABASE_URL (environment variable DATABASE_URL) (the properties option)',
  );
});

it('a queue with no Redis gets a warning, unless nest.queue is switched off', async () => {
  const original = BullModule['_queueClass'];
  // The real class would connect to its default host.
  BullModule.queueClass = class {
    close() {}
  } as any;
  try {
    const metadata = () => ({ imports: [BullModule.registerQueue({ name: 'mail' })] });
    await bootWith(['@nestjs/bullmq', 'ioredis'], { 'nest.queue.enabled': false }, metadata());
    await bootWith(['@nestjs/bullmq', 'ioredis']);
    expect(logs.warn).toEqual([]);
    await bootWith(['@nestjs/bullmq', 'ioredis'], {}, metadata());
    expect(logs.warn).toEqual([expect.stringContaining('BullMQ will try its default host')]);
  } finally {
    BullModule.queueClass = original;
  }
});
