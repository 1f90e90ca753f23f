import { generateKeyPairSync } from 'node:crypto';
import { Controller, Get, Headers, Injectable } from '@nestjs/common';
import { HttpModule, HttpService } from '@nestjs/axios';
import { CACHE_MANAGER } from '@nestjs/cache-manager';
import { EventEmitter2, OnEvent } from '@nestjs/event-emitter';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { Cron, ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { contribute } from 'nestjs-autoconfig';
import { CACHE_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/cache';
import { EVENTS_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/events';
import { HTTP_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/http';
import { JWT_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/jwt';
import { SCHEDULE_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/schedule';
import { moduleOf, reported } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { bootWith, serveWith } from '../support/integration.js';
import { captureLogs } from '../support/logs.js';

const logs = captureLogs();
const customizing = (token, useValue) => contribute(token, { useValue });

describe('nest.cache', () => {
  const needs = ['@nestjs/cache-manager'];

  it('keeps values in memory for the ttl, which a customizer class may change', async () => {
    class Longer {
      customize(options) {
        options.ttl *= 2;
      }
    }
    const cache = (
      await bootWith(needs, { 'nest.cache.ttl': '1h' }, { providers: [contribute(CACHE_CUSTOMIZERS, Longer)] })
    ).get(CACHE_MANAGER);
    await cache.set('key', { a: 1 });
    expect([await cache.get('key'), Math.round(((await cache.ttl('key')) - Date.now()) / 3_600_000)]).toEqual([
      { a: 1 },
      2,
    ]);
  });

  it('does not stay in memory silently when its own URL is set', async () => {
    expect((await failureOf(bootWith(needs, { 'nest.cache.url': 'redis://cache' }))).fix).toContain('@keyv/redis');
  });
});

describe('nest.schedule', () => {
  @Injectable()
  class Jobs {
    @Cron('0 0 1 1 *') yearly() {}
  }

  it.each([
    ['by default', {}, {}, 1],
    ['beside a set-up by hand', {}, { imports: [ScheduleModule.forRoot()] }, 1],
    ['with cron-jobs off', { 'nest.schedule.cron-jobs': false }, {}, 0],
    [
      'with a customizer that turns them off',
      {},
      { providers: [customizing(SCHEDULE_CUSTOMIZERS, (options) => (options.cronJobs = false))] },
      0,
    ],
  ])('schedules a job %s this often', async (_, properties, metadata: any, times) => {
    const app = await bootWith(['@nestjs/schedule'], properties, {
      ...metadata,
      providers: [Jobs, ...(metadata.providers ?? [])],
    });
    expect(app.get(SchedulerRegistry, { each: true }).map((registry) => registry.getCronJobs().size)).toEqual([times]);
  });
});

it('nest.events delivers by wildcard, with the delimiter of a customizer', async () => {
  const seen = [];
  @Injectable()
  class Listener {
    @OnEvent('order/*') on(order) {
      seen.push(order);
    }
  }
  const providers = [Listener, customizing(EVENTS_CUSTOMIZERS, async (options) => ({ ...options, delimiter: '/' }))];
  (await bootWith(['@nestjs/event-emitter'], { 'nest.events.wildcard': true }, { providers }))
    .get(EventEmitter2)
    .emit('order/paid', 7);
  expect(seen).toEqual([7]);
});

describe('nest.http', () => {
  it('sends requests with its base URL, headers and timeout', async () => {
    @Controller()
    class Echo {
      @Get('echo') echo(@Headers() headers) {
        return [headers['x-shop'], headers['x-extra']];
      }
    }
    const http = {
      baseUrl: await (await serveWith([], {}, { controllers: [Echo] })).app.getUrl(),
      timeout: '9s',
      headers: { 'X-Shop': 'corner' },
    };
    const providers = [
      customizing(
        HTTP_CUSTOMIZERS,
        (options) => void Object.assign(options, { proxy: false, headers: { ...options.headers, 'X-Extra': '1' } }),
      ),
    ];
    const { axiosRef } = (await bootWith(['@nestjs/axios'], { nest: { http } }, { providers })).get(HttpService);
    expect([(await axiosRef.get('/echo')).data, axiosRef.defaults.timeout]).toEqual([['corner', '1'], 9000]);
  });
});

it.each([
  ['@nestjs/axios', HttpModule, { 'nest.http.timeout': 1 }],
  ['@nestjs/jwt', JwtModule, { 'nest.jwt.secret': 's' }],
])('warns that a bare import from %s hides the properties', async (name, module, properties) => {
  await bootWith([name], properties, { imports: [moduleOf('Feature', { imports: [module] })] });
  expect(logs.warn).toEqual([expect.stringContaining(`${module.name} is imported without register()`)]);
});

describe('nest.jwt', () => {
  const service = async (jwt, providers = []) =>
    (await bootWith(['@nestjs/jwt'], { nest: { jwt } }, { providers })).get(JwtService);

  it('has no default secret', async () => {
    expect(reported(await bootWith(['@nestjs/jwt']), 'JwtAutoConfiguration')).toMatchObject({ status: 'skipped' });
  });

  it('signs with its lifetime and issuer, and accepts nothing else', async () => {
    const jwt = await service({ secret: 's', expiresIn: '15m', issuer: 'shop' }, [
      customizing(JWT_CUSTOMIZERS, (options) => (options.signOptions.subject = 'me')),
    ]);
    const { exp, iat, ...claims } = jwt.verify(jwt.sign({}));
    expect([exp - iat, claims]).toEqual([900, { iss: 'shop', sub: 'me' }]);
    expect(() => jwt.verify(jwt.sign({}, { issuer: 'other' }))).toThrow('issuer');
    expect(() => jwt.verify(jwt.sign({}, { algorithm: 'HS512' }))).toThrow('algorithm');
  });

  it.each([
    [{ secret: 's', expiresIn: 3600 }, 'nest.jwt.expires-in has no unit'],
    [{ secret: 's', expiresIn: '900ms' }, 'nest.jwt.expires-in must be 1s or more'],
    [{ privateKey: 'hunter2' }, 'nest.jwt.private-key is not a key in PEM form'],
    [{ publicKey: 'hunter2' }, 'nest.jwt.public-key is not a key in PEM form'],
  ])('refuses %j', async (jwt, problem) => {
    const { message } = await failureOf(service(jwt));
    expect([message, message.includes('hunter2')]).toEqual([expect.stringContaining(problem), false]);
  });

  it('takes a pair of keys, but not beside a secret', async () => {
    const pem = { format: 'pem' } as const;
    const keys = generateKeyPairSync('ec', {
      namedCurve: 'P-256',
      publicKeyEncoding: { ...pem, type: 'spki' },
      privateKeyEncoding: { ...pem, type: 'pkcs8' },
    });
    const jwt = await service({ ...keys, algorithm: 'ES256' });
    expect(jwt.verify(jwt.sign({ a: 1 })).a).toBe(1);
    expect((await failureOf(service({ ...keys, secret: 's' }))).culprit).toBe('nest.jwt.secret');
  });
});
