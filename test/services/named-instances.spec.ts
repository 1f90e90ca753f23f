import { createServer } from 'node:http';
import { HttpService } from '@nestjs/axios';
import { ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import { getConnectionToken } from '@nestjs/mongoose';
import { Redis } from 'ioredis';
import { contribute } from 'nestjs-autoconfig';
import { getHttpServiceToken, HTTP_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/http';
import { getRedisToken } from 'nestjs-autoconfig/integrations/redis';
import { getS3ClientToken } from 'nestjs-autoconfig/integrations/s3';
import { closeLater, user } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { freePort } from '../support/free-port.js';
import { bootWith, serveWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';
import { fauxqs } from './in-process-servers.js';
import { mongoStandIn } from './mongo-stand-in.js';
import { eventually, PASSWORD, redis } from './servers.js';

const logs = captureLogs();
const killLater = (server) => (closeLater({ close: () => server.kill() }), server);

async function serve(name, properties, metadata?) {
  const { app, get } = await serveWith(
    [name, '@nestjs/terminus'],
    { ...properties, 'nest.management.health.show-details': true },
    metadata,
  );
  const health = async () =>
    Object.entries<any>((await get('/actuator/health')).body.details)
      .map(([key, { status }]) => `${key} ${status}`)
      .sort();
  expect(logs.warn).toEqual([]);
  return { app, health };
}

it('a named Redis client has a server of its own', async () => {
  const [first, second] = [killLater(await redis()), killLater(await redis())];
  const sessions = { host: '127.0.0.1', port: second.port, password: PASSWORD };
  const { app, health } = await serve('ioredis', { 'nest.redis': { url: first.url, named: { sessions } } });
  await app.get(getRedisToken('sessions')).set('user', 'ada');
  expect([await app.get(Redis).get('user'), await app.get(getRedisToken('sessions')).get('user')]).toEqual([
    null,
    'ada',
  ]);
  await second.kill();
  await eventually(async () => expect(await health()).toEqual(['redis up', 'redis.sessions down']));
});

it('a named MongoDB connection needs no default one', async () => {
  const { app, health } = await serve('@nestjs/mongoose', {
    'nest.mongo.named.logs.url': killLater(await mongoStandIn()).url,
  });
  const lines = app.get(getConnectionToken('logs')).collection('lines');
  await lines
    .insertOne({ text: 'tea' })
    .then(async ({ insertedId }) => expect((await lines.findOne({ _id: insertedId })).text).toBe('tea'));
  expect(await health()).toEqual(['mongo.logs up']);
  await app.close();
});

it('a named HTTP client has its own settings, and none of the default one', async () => {
  const server = createServer(({ url, headers }, response) =>
    response.end(`${url} ${headers['x-key']} ${headers['x-name']}`),
  );
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  closeLater({ close: async () => void [server.close(), server.closeAllConnections()] });
  const url = `http://127.0.0.1:${(server.address() as any).port}`;
  const named = { billing: { 'base-url': `${url}/billing`, 'health-path': '/ping' }, other: { timeout: '1s' } };
  const providers = [
    contribute(HTTP_CUSTOMIZERS, { useValue: (options, name) => void (options.headers['x-name'] = name) }),
  ];
  const { app, health } = await serve(
    '@nestjs/axios',
    { 'nest.http': { 'base-url': url, 'headers.x-key': 'secret', named } },
    { providers },
  );
  const call = async (token) => (await app.get(token).axiosRef.get('/a')).data;
  expect([await call(HttpService), await call(getHttpServiceToken('billing')), await health()]).toEqual([
    '/a secret default',
    '/billing/a undefined billing',
    ['http.billing up'],
  ]);
});

it('a name that no instance has is explained', async () => {
  const start = bootWith(
    ['@nestjs/axios'],
    { 'nest.http.named.billing.timeout': '1s' },
    { providers: [user('USER', getHttpServiceToken('biling'))] },
  );
  await expect(start).rejects.toThrow('There is no instance named biling. Those under nest.http.named are: billing.');
});

it('a named S3 client has a bucket of its own', async () => {
  const archive = { endpoint: (await fauxqs('old')).url, bucket: 'old', 'access-key': 'shop', 'secret-key': PASSWORD };
  const { app, health } = await serve('@aws-sdk/client-s3', { 'nest.s3.named': { archive } });
  expect([
    (await app.get(getS3ClientToken('archive')).send(new ListObjectsV2Command({ Bucket: 'old' }))).KeyCount,
    await health(),
  ]).toEqual([0, ['s3.archive up']]);
  expect(() => app.get(S3Client)).toThrow();
});

it.each([
  ['ioredis', 'redis', 'redis'],
  ['@nestjs/mongoose', 'mongo', 'mongodb'],
])('with %s, a failure names the instance', async (name, prefix, scheme) => {
  const start = (settings) =>
    failureOf(bootWith([name], { [`nest.${prefix}.named.other`]: { 'connect-timeout': 200, ...settings } }));
  const { culprit, fix } = await start({ url: `${scheme}://127.0.0.1:${await freePort()}` });
  expect([culprit, fix]).toEqual([
    `nest.${prefix}.named.other.url`,
    expect.stringContaining(`nest.${prefix}.named.other.connect-timeout`),
  ]);
  expect((await start({})).message).toContain(`nest.${prefix}.named.other.url is required`);
});
