// The built-in integrations on the versions of their packages that go with each Nest, on real servers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { OAuth2Server } from 'oauth2-mock-server';
import { cassandraStandIn } from '../services/cassandra-stand-in.js';
import { fauxqs, smtp } from '../services/in-process-servers.js';
import { PASSWORD, postgres, rabbitmq, redis, type TestServer } from '../services/servers.js';
import { folder } from '../support/folder.js';
import { freePort } from '../support/free-port.js';
import { refusal, run } from './support/run.js';
import { compile, shopProject } from './support/shop.js';
import { REPOSITORY, tarball } from './support/tools.js';

const COLUMNS = [10, 11];
const VERSIONS = {
  '@nestjs/axios': ['3', '4'],
  '@nestjs/bullmq': ['10', '11'],
  '@nestjs/cache-manager': ['3', '3'],
  '@nestjs/common': ['10', '11'],
  '@nestjs/core': ['10', '11'],
  '@nestjs/event-emitter': ['2', '3'],
  '@nestjs/jwt': ['10', '11'],
  '@nestjs/platform-express': ['10', '11'],
  '@nestjs/platform-fastify': ['10', '11'],
  '@nestjs/schedule': ['4', '6'],
  '@nestjs/swagger': ['7', '11'],
  '@nestjs/terminus': ['10', '11'],
  '@nestjs/throttler': ['6', '6'],
  '@nestjs/typeorm': ['10', '11'],
  '@aws-sdk/client-s3': ['3', '3'],
  '@fastify/static': ['7', '10'],
  '@golevelup/nestjs-rabbitmq': ['5.7', '9'],
  '@keyv/redis': ['5', '5'],
  '@nest-lab/throttler-storage-redis': ['1', '1'],
  axios: ['1', '1'],
  bullmq: ['5', '5'],
  'cache-manager': ['6', '7'],
  'cassandra-driver': ['4', '4'],
  'class-transformer': ['0.5', '0.5'],
  'class-validator': ['0.14', '0.14'],
  ioredis: ['5', '5'],
  jose: ['5', '6'],
  keyv: ['5', '5'],
  'nestjs-pino': ['4', '4'],
  nodemailer: ['6', '7'],
  pg: ['8', '8'],
  'pino-http': ['10', '10'],
  'prom-client': ['15', '15'],
  'reflect-metadata': ['0.2', '0.2'],
  rxjs: ['7', '7'],
  typeorm: ['0.3', '0.3'],
};

const APPLICATION_YML = `
nest:
  datasource.synchronize: true
  events.wildcard: true
  http.timeout: 3s
  jwt.secret: a secret that is long enough to sign with
  management: { endpoints: [metrics], health.show-details: true }
  openapi.enabled: true
  throttle.limit: 2
  validation.enabled: true
`;

const fixture = (name: string) => readFileSync(join(REPOSITORY, 'test/package/fixtures/service', name));

async function installed(nest: number, type: 'module' | 'commonjs') {
  const versions = Object.entries(VERSIONS).map(([name, ranges]) => [name, ranges[COLUMNS.indexOf(nest)]]);
  const root = folder({
    'package.json': {
      name: 'service',
      type,
      dependencies: { ...Object.fromEntries(versions), 'nestjs-autoconfig': `file:${tarball('library')}` },
      devDependencies: { '@types/node': '20' },
    },
    'tsconfig.json': shopProject({ nest: 11, type, starters: [] })['tsconfig.json'],
    'application.yml': APPLICATION_YML,
    'src/app.module.ts': fixture('app.module.ts'),
    'src/main.ts': fixture('main.ts'),
    'src/orders.ts': fixture('orders.ts'),
    'src/parcels.ts': fixture('parcels.ts'),
  });
  await run(root, 'npm install');
  await compile(root);
  return root;
}

describe.each([
  [10, 'commonjs'],
  [11, 'commonjs'],
  [11, 'module'],
] as const)('the integrations on Nest %d, as %s', (nest, type) => {
  let root: string;
  let servers: TestServer[] = [];

  beforeAll(async () => void (root = await installed(nest, type)));
  afterEach(() => Promise.all(servers.map((server) => server.kill())));

  it('pass check with their servers down, unless a secret is missing', async () => {
    const down = `127.0.0.1:${await freePort()}`;
    const env = { DATABASE_URL: `postgres://${down}/shop`, REDIS_URL: `redis://${down}` };
    const check = 'node_modules/.bin/nestjs-autoconfig check';
    expect(await run(root, check, { env })).toContain('The configuration is valid');
    expect(await refusal(root, `${check} --nest.jwt.secret=`, { env })).toMatch(
      /OrdersController.*nest.jwt.secret is empty/s,
    );
  });

  it.each(['express', 'fastify'])('are wired by two URLs on %s', async (PLATFORM) => {
    servers = [await postgres(), await redis()];
    const env = { PLATFORM, DATABASE_URL: servers[0].url, REDIS_URL: servers[1].url };
    const log = await run(root, 'node dist/main.js', { env });

    const seen = JSON.parse(readFileSync(join(root, 'observation.json'), 'utf8'));
    expect(seen).toMatchObject({
      placed: { stored: { id: 1, item: 'tea' }, isCachedInRedis: true, signed: 1, timeout: 3000 },
      invalid: 400,
      third: 429,
      health: { status: 'ok' },
      metrics: expect.stringMatching(/_count\{method="POST",route="\/api\/orders",status(_code)?="201"\} 1/),
      document: { paths: { '/api/orders': expect.anything() } },
      ui: 200,
      happened: ['heard tea', 'opened', 'packed tea'],
    });
    expect(Object.keys(seen.health.details).sort()).toEqual(['cache', 'datasource', 'queue', 'redis', 'throttle']);
    expect(log).toMatch(/^\{"level":30,.*"url":"\/api\/orders"/m);
    expect(log).not.toContain(PASSWORD);
  });

  it('include authentication, mail, S3, RabbitMQ, Cassandra and named instances', async () => {
    const [mail, s3, cassandra, broker] = await Promise.all([smtp(), fauxqs('labels'), cassandraStandIn(), rabbitmq()]);
    servers = [await redis()];
    const oauth = new OAuth2Server();
    await oauth.issuer.keys.generate('RS256');
    await oauth.start(0, '127.0.0.1');
    oauth.issuer.url = `http://127.0.0.1:${oauth.address().port}`;
    const claims = { sub: 'ada', aud: 'shop', roles: ['clerk'] };
    const TOKEN = await oauth.issuer.buildToken({ scopesOrTransform: (_, payload) => Object.assign(payload, claims) });
    const properties = {
      'server.port': 0,
      'server.address': '127.0.0.1',
      'datasource.enabled': false,
      'security.jwt.issuer-uri': oauth.issuer.url,
      'security.jwt.audiences': 'shop',
      'mail.url': `smtp://shop:${PASSWORD}@127.0.0.1:${mail.port}`,
      'mail.ssl.ca': Buffer.from(mail.ca).toString('base64'),
      'mail.from': 'shop@shop.test',
      's3.endpoint': s3.url,
      's3.bucket': 'labels',
      's3.access-key': 'shop',
      's3.secret-key': PASSWORD,
      's3.named.archive.endpoint': s3.url,
      's3.named.archive.bucket': 'labels',
      's3.named.archive.access-key': 'shop',
      's3.named.archive.secret-key': PASSWORD,
      'http.named.login.health-path': `${oauth.issuer.url}/jwks`,
      'redis.named.sessions.url': servers[0].url,
      'rabbitmq.url': broker.broker.url,
      'rabbitmq.exchanges[0].name': 'parcels',
      'cassandra.url': `cassandra://shop:${PASSWORD}@127.0.0.1:${cassandra.port}/shop?local-datacenter=dc1`,
    };
    try {
      const flags = Object.entries(properties).map(([key, value]) => `--nest.${key}=${value}`);
      const log = await run(root, ['node', 'dist/parcels.js', ...flags], { env: { TOKEN } });
      expect(JSON.parse(/^seen (.*)/m.exec(log)[1])).toEqual({
        anonymous: 401,
        sent: { handled: 'ada', mailed: ['ada@shop.test'], label: 'fragile', keyspace: 'shop' },
        health: ['cassandra', 'http.login', 'issuer', 'rabbitmq', 'redis.sessions', 's3', 's3.archive'],
      });
      expect(log).not.toContain(PASSWORD);
    } finally {
      await Promise.all([cassandra.close(), broker.kill(), oauth.stop()]);
    }
  });
});

describe('packages that are too old for a setting', () => {
  let root: string;
  const cases = async () => [
    ['--nest.throttle.limit=5', 'nest.throttle needs @nestjs/throttler >=6, but old depends on 4.'],
    ['--nest.schedule.cron-jobs=false', 'nest.schedule needs @nestjs/schedule >=4.1, but old depends on 3.'],
    ['--nest.cache.ttl=1m', 'nest.cache.ttl needs cache-manager >=5, but old depends on 4.'],
    [
      `--nest.cache.url=redis://127.0.0.1:${await freePort()}`,
      'needs @nestjs/cache-manager >=3, but old depends on 2.',
    ],
  ];

  beforeAll(async () => {
    root = folder({ 'package.json': { name: 'old' }, 'main.cjs': fixture('old-versions.cjs') });
    const nest = ['common@10', 'core@10', 'cache-manager@2', 'schedule@3', 'throttler@4'].map(
      (one) => `@nestjs/${one}`,
    );
    const others = ['cache-manager@4', '@keyv/redis@4', 'keyv@5', 'reflect-metadata@0.1', 'rxjs@7'];
    await run(root, ['npm', 'install', ...nest, ...others, tarball('library')]);
  });

  it('stop the start-up, rather than ignore it', async () => {
    for (const [argument, message] of await cases())
      expect(await refusal(root, ['node', 'main.cjs', argument])).toContain(message);
  });

  it('apply without that setting', async () => {
    expect(JSON.parse(await run(root, 'node main.cjs'))).toEqual([
      'CacheAutoConfiguration',
      'ScheduleAutoConfiguration',
    ]);
  });

  it('are left alone when they are set up by hand', async () => {
    const command = ['node', 'main.cjs', ...(await cases()).map(([argument]) => argument)];
    expect(JSON.parse(await run(root, command, { env: { BY_HAND: 'yes' } }))).toEqual([]);
  });

  it('include an @keyv/redis other than 5', async () => {
    await run(root, 'npm install @nestjs/cache-manager@3 cache-manager@6');
    const [argument] = (await cases()).at(-1);
    expect(await refusal(root, ['node', 'main.cjs', argument])).toContain('needs @keyv/redis 5.x');
  });
});
