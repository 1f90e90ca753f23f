import { Controller, Get, Headers, Injectable } from '@nestjs/common';
import { HttpService } from '@nestjs/axios';
import { CACHE_MANAGER } from '@nestjs/cache-manager';
import { EventEmitter2, OnEvent } from '@nestjs/event-emitter';
import { Cron, ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { contribute } from 'nestjs-autoconfig';
import { CACHE_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/cache';
import { EVENTS_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/events';
import { HTTP_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/http';
import { SCHEDULE_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/schedule';
import { failureOf } from '../support/failure.js';
import { bootWith, serveWith } from '../support/integration.js';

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
