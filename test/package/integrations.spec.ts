// The built-in integrations on the versions of their packages that go with each Nest, on real servers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD, postgres, redis, type TestServer } from '../services/servers.js';
import { folder } from '../support/folder.js';
import { run } from './support/run.js';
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
  '@fastify/static': ['7', '10'],
  '@keyv/redis': ['5', '5'],
  '@nest-lab/throttler-storage-redis': ['1', '1'],
  axios: ['1', '1'],
  bullmq: ['5', '5'],
  'cache-manager': ['6', '7'],
  'class-transformer': ['0.5', '0.5'],
  'class-validator': ['0.14', '0.14'],
  ioredis: ['5', '5'],
  keyv: ['5', '5'],
  'nestjs-pino': ['4', '4'],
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

async function installed(nest: number, type: 'module' | 'commonjs') {
  const fixture = (name: string) => readFileSync(join(REPOSITORY, 'test/package/fixtures/service', name));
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
    'src/main.ts': fixture('main.ts'),
    'src/orders.ts': fixture('orders.ts'),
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
});
