import { ValidationPipe } from '@nestjs/common';
import { HttpModule, HttpService } from '@nestjs/axios';
import { BullModule, getSharedConfigToken } from '@nestjs/bullmq';
import { CACHE_MANAGER, CacheModule } from '@nestjs/cache-manager';
import { EventEmitter2, EventEmitterModule } from '@nestjs/event-emitter';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { getConnectionToken } from '@nestjs/mongoose';
import { ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { HealthCheckService, TerminusModule } from '@nestjs/terminus';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Redis } from 'ioredis';
import { contribute } from 'nestjs-autoconfig';
import { MONGO_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/mongo';
import { QUEUE_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/queue';
import { REDIS_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/redis';
import { Logger, LoggerModule } from 'nestjs-pino';
import { Registry } from 'prom-client';
import { DataSource } from 'typeorm';
import { moduleOf, reported, user, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { freePort } from '../support/free-port.js';
import { bootWith, serveWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';
import { withVariables } from '../support/process.js';

const logs = captureLogs();
/** Nothing listens here. */
const DOWN = `127.0.0.1:${await freePort()}`;
const hidden = (...imports) => ({ imports: [moduleOf('Infrastructure', { imports })] });
const hiddenValue = (token) => hidden(moduleOf('Own', { providers: [value(token, {})] }));

const INTEGRATIONS = [
  {
    name: 'DataSource',
    prefix: 'datasource',
    needs: ['@nestjs/typeorm', 'sql.js'],
    token: DataSource,
    bad: { 'pool.max-size': 0 },
    own: () => hidden(TypeOrmModule.forRoot({ type: 'sqljs' })),
  },
  {
    name: 'Mongo',
    prefix: 'mongo',
    needs: ['@nestjs/mongoose'],
    on: { url: `mongodb://${DOWN}/shop` },
    bad: { 'max-pool-size': 'many' },
    own: () => hiddenValue(getConnectionToken()),
  },
  {
    name: 'Redis',
    prefix: 'redis',
    needs: ['ioredis'],
    on: { url: `redis://${DOWN}` },
    bad: { url: 'localhost:6379' },
    own: () => hiddenValue(Redis),
  },
  {
    name: 'Cache',
    prefix: 'cache',
    needs: ['@nestjs/cache-manager'],
    token: CACHE_MANAGER,
    bad: { ttl: 'long' },
    own: () => hidden(CacheModule.register()),
  },
  {
    name: 'Queue',
    prefix: 'queue',
    needs: ['@nestjs/bullmq', 'ioredis'],
    on: { url: `redis://${DOWN}` },
    bad: { 'default-job-options.attempts': 0 },
    own: () => hidden(BullModule.forRoot({ connection: {} })),
  },
  {
    name: 'Schedule',
    prefix: 'schedule',
    needs: ['@nestjs/schedule'],
    token: SchedulerRegistry,
    bad: { 'cron-jobs': 'maybe' },
    own: () => hidden(ScheduleModule.forRoot()),
  },
  {
    name: 'Events',
    prefix: 'events',
    needs: ['@nestjs/event-emitter'],
    token: EventEmitter2,
    bad: { 'max-listeners': 'all' },
    own: () => hidden(EventEmitterModule.forRoot()),
  },
  {
    name: 'HttpClient',
    prefix: 'http',
    needs: ['@nestjs/axios'],
    token: HttpService,
    bad: { timeout: 'soon' },
    own: () => hidden(HttpModule.register({})),
  },
  {
    name: 'Jwt',
    prefix: 'jwt',
    needs: ['@nestjs/jwt'],
    token: JwtService,
    on: { secret: 'hunter2' },
    bad: { algorithm: 'none' },
    own: () => hidden(JwtModule.register({ secret: 'own' })),
  },
  {
    name: 'Logging',
    prefix: 'logging',
    needs: ['nestjs-pino'],
    token: Logger,
    on: { level: 'silent' },
    bad: { level: 'loud' },
    own: () => hidden(LoggerModule.forRoot()),
  },
  { name: 'OpenApi', prefix: 'openapi', needs: ['@nestjs/swagger'], on: { enabled: true }, bad: { ui: 'pretty' } },
  {
    name: 'Validation',
    prefix: 'validation',
    needs: ['class-validator', 'class-transformer'],
    token: ValidationPipe,
    on: { enabled: true },
    bad: { whitelist: 'some' },
  },
  {
    name: 'Health',
    prefix: 'management.health',
    needs: ['@nestjs/terminus'],
    token: HealthCheckService,
    bad: { timeout: 'short' },
    own: () => hidden(TerminusModule),
  },
  {
    name: 'Metrics',
    prefix: 'management.metrics',
    needs: ['prom-client'],
    token: Registry,
    on: { process: false },
    uses: true,
    bad: { requests: 'all' },
    own: () => hiddenValue(Registry),
  },
];

describe.each(INTEGRATIONS)('nest.$prefix', ({ name, prefix, needs, token, on = {}, bad, own, uses }: any) => {
  const using = { imports: [moduleOf('Feature', { providers: token ? [user('USER', token)] : [] })] };
  const start = async (more = {}, metadata?, packages = needs) =>
    (await serveWith(packages, { [`nest.${prefix}`]: { ...on, ...more } }, metadata)).app;
  const statusIn = async (app) => reported(await app, `${name}AutoConfiguration`).status;

  if (on.url) {
    it('with its server down, fails naming the property and the host, but not the password', async () => {
      const error = await failureOf(start({ url: on.url.replace('//', '//ada:hunter2@'), 'connect-timeout': 300 }));
      expect(error).toMatchObject({
        code: 'AUTOCONFIG_CONNECTION_FAILED',
        culprit: `nest.${prefix}.url`,
        message: expect.stringContaining(DOWN),
      });
      expect(error.stack + String(error.cause)).not.toContain('hunter2');
    });

    it('opens nothing without a URL', async () => expect(await statusIn(start({ url: '' }))).toBe('skipped'));
  } else {
    it('applies by default, and is injectable in any module', async () => {
      expect(await statusIn(start({}, using))).toBe('applied');
      expect(logs.warn).toEqual([]);
    });
  }

  it('can be disabled', async () => expect(await statusIn(start({ enabled: false }))).toBe('skipped'));

  it('is skipped without its package, and says so if it is set', async () => {
    expect(await statusIn(start({ ...bad }, {}, []))).toBe('skipped');
    expect(logs.warn).toEqual([
      expect.stringMatching(new RegExp(`^nest.${prefix} is set .* has no effect: package ${needs[0]}`)),
    ]);
  });

  it('names a bad property', async () => {
    expect(await failureOf(start(bad, uses && using))).toMatchObject({
      code: 'AUTOCONFIG_INVALID_PROPERTIES',
      culprit: `nest.${prefix}.${Object.keys(bad)[0]}`,
    });
  });

  if (own)
    it('backs off from a set-up by hand, anywhere in the application', async () => {
      expect(await statusIn(start({}, own()))).toBe('skipped');
      const idle = expect.stringMatching(/is set .* has no effect: the application has its own set-up/);
      expect(logs.warn).toEqual(Object.keys(on).length > 0 && !uses ? [idle] : []);
    });
});

it.each([
  ['redis', REDIS_CUSTOMIZERS, { 'key-prefix': 'shop:' }, { keyPrefix: 'shop:' }],
  ['mongo', MONGO_CUSTOMIZERS, { database: 'other' }, { dbName: 'other' }],
  [
    'queue',
    QUEUE_CUSTOMIZERS,
    { 'default-job-options.backoff.delay': '2s' },
    { defaultJobOptions: { backoff: { type: 'exponential', delay: 2000 } } },
  ],
])('nest.%s hands its options to a customizer before it connects', async (prefix, token, properties, expected) => {
  const { needs, on } = INTEGRATIONS.find((one) => one.prefix === prefix);
  const providers = [
    contribute(token, { useValue: (options) => Promise.reject(Object.assign(new Error('seen'), { options })) }),
  ];
  const error = await failureOf(bootWith(needs, { [`nest.${prefix}`]: { ...on, ...properties } }, { providers }));
  expect(error.cause).toMatchObject({ message: 'seen', options: expected });
});

it('nest.redis.url is not called idle without ioredis, when the cache takes it', async () => {
  const properties = { 'nest.redis.url': `redis://${DOWN}`, 'nest.cache.connect-timeout': 100 };
  const error = await failureOf(bootWith(['@nestjs/cache-manager', '@keyv/redis'], properties));
  expect([error.culprit, logs.warn]).toEqual(['nest.redis.url', []]);
});

describe('a conventional variable alone', () => {
  const variables = { REDIS_URL: `redis://${DOWN}`, DATABASE_URL: `postgres://ada:hunter2@${DOWN}/shop` };
  const needs = [
    'ioredis',
    '@nestjs/typeorm',
    'pg',
    'sql.js',
    '@nestjs/bullmq',
    '@nestjs/cache-manager',
    '@keyv/redis',
  ];
  const quick = Object.fromEntries(
    ['redis', 'datasource', 'cache', 'queue'].map((name) => [`nest.${name}.connect-timeout`, 100]),
  );
  const start = (metadata?) => withVariables(variables, () => bootWith(needs, quick, metadata));

  it('opens nothing that the application does not use', async () => {
    const app = await start();
    for (const name of ['Redis', 'DataSource', 'Queue', 'RedisCache']) {
      expect(reported(app, `${name}AutoConfiguration`).conditions.at(-1).reason).toContain(
        'nothing in the application uses it',
      );
    }
    expect(() => app.get(getSharedConfigToken())).toThrow();
  });

  it.each([
    ['REDIS_URL', { providers: [user('USER', Redis)] }],
    ['REDIS_URL', { providers: [user('USER', CACHE_MANAGER)] }],
    ['DATABASE_URL', { providers: [user('USER', DataSource)] }],
  ])('%s is opened for what injects it (case %#)', async (culprit, metadata) => {
    const error = await failureOf(start(metadata));
    expect(error).toMatchObject({ code: 'AUTOCONFIG_CONNECTION_FAILED', culprit });
    expect(error.message).not.toContain('hunter2');
  });
});

it.each([
  ['redis://', 'names no host'],
  ['redis://ada:hunter2@host:port', 'names no host, or a wrong port'],
  ['redis://ada:hunter2/x@host', 'percent-encode'],
  ['http://ada:hunter2@host', 'start it with redis:// or rediss://'],
])('the URL %s is refused before anything is opened', async (url, problem) => {
  const { message } = await failureOf(bootWith(['ioredis'], { 'nest.redis.url': url }));
  expect(message).toContain(problem);
  expect(message).not.toContain('hunter2');
});
