import { Controller, Get, Inject, Injectable, Scope } from '@nestjs/common';
import { NestFactory, REQUEST } from '@nestjs/core';
import { EventEmitter2, EventEmitterModule, OnEvent } from '@nestjs/event-emitter';
import { Interval, ScheduleModule, SchedulerRegistry } from '@nestjs/schedule';
import { Test } from '@nestjs/testing';
import { ConditionalOnProperty, ConditionsReport, contribute, decorate } from 'nestjs-autoconfig';
import supertest from 'supertest';
import {
  appModule,
  boot,
  closeLater,
  configuration,
  moduleOf,
  QUIET,
  reported,
  user,
  value,
} from '../support/application.js';
import { failureOf } from '../support/failure.js';

const wrap = (name, order?) => decorate('WORD', { useFactory: (word) => `${name}(${word})`, order });
const words = () => configuration('Words', { providers: [value('WORD', 'default'), user('SENTENCE', 'WORD')] });
const forwarding = (token) => decorate(token, { useFactory: (current: object) => new Proxy(current, {}) });

it('everyone who injects the token gets the result of the chain, which the report shows', async () => {
  const include = [words(), configuration('Loud', { providers: [wrap('starter'), wrap('last', 5)] })];
  const feature = moduleOf('Feature', { providers: [user('USER', 'WORD'), wrap('first', -1)] });
  const app = await boot({ include }, { imports: [feature], providers: [wrap('own')] });
  expect(['WORD', 'USER', 'SENTENCE'].map((token) => app.get(token))).toEqual(
    Array(3).fill('last(own(starter(first(default))))'),
  );
  expect(app.get(ConditionsReport).toJSON().decorations).toEqual([
    { token: 'WORD', status: 'applied', providers: ['Words'], decorators: ['Feature', 'Loud', 'AppModule', 'Loud'] },
  ]);
  expect(String(app.get(ConditionsReport))).toContain(
    'WORD of Words is decorated by Feature, then by Loud, then by AppModule, then by Loud',
  );
});

it('injects from its own module, and may be async', async () => {
  const decorator = decorate('WORD', {
    inject: ['MARK', { token: 'NONE', optional: true }],
    useFactory: async (word, mark, none) => `${word}${mark}${none}`,
  });
  const app = await boot(
    { include: [words()] },
    { imports: [moduleOf('Feature', { providers: [value('MARK', '!'), decorator] })] },
  );
  expect(app.get('SENTENCE')).toBe('default!undefined');
});

it("wraps the application's replacement, a test's override, a private provider and a collection", async () => {
  const include = [words(), configuration('Loud', { providers: [wrap('loud')] })];
  expect((await boot({ include }, { providers: [value('WORD', 'own')] })).get('SENTENCE')).toBe('loud(own)');
  const testing = Test.createTestingModule({ imports: [appModule({ include })] })
    .overrideProvider('WORD')
    .useValue('mock');
  expect(closeLater(await testing.compile()).get('SENTENCE')).toBe('loud(mock)');
  const feature = moduleOf('Feature', { providers: [value('WORD', 'private'), user('USER', 'WORD')] });
  expect((await boot({}, { imports: [feature], providers: [wrap('own')] })).get('USER')).toBe('own(private)');
  const providers = [
    contribute('LIST', { useValue: 1 }),
    decorate('LIST', { useFactory: (list: any) => [...list, 2] }),
  ];
  expect((await boot({}, { providers })).get('LIST')).toEqual([1, 2]);
});

it('is skipped and reported if nothing provides the token, whatever it injects', async () => {
  const decorator = () => decorate('WORD', { inject: ['MISSING'], useFactory: (word) => word });
  const off = configuration('Off', { providers: [value('WORD')] }, ConditionalOnProperty('off'));
  const app = await boot(
    { include: [off, configuration('Loud', { providers: [decorator()] })] },
    { providers: [decorator()] },
  );
  expect(reported(app, 'Loud').providers).toEqual([
    { token: 'a decorator of WORD', status: 'skipped', reason: 'nothing provides WORD' },
  ]);
  expect(String(app.get(ConditionsReport))).toContain(
    'WORD is not provided, so its decorators in Loud and AppModule are skipped',
  );
});

it('runs each hook once, also one that only the wrapper has', async () => {
  const calls = [];
  class Service {
    onModuleInit() {
      calls.push('init');
    }
    onApplicationShutdown() {
      calls.push('shutdown');
    }
  }
  const adding = decorate(Service, {
    useFactory: (service) => Object.assign(Object.create(service), { onModuleDestroy: () => calls.push('destroy') }),
  });
  const providers = [decorate(Service, { useFactory: (same) => same }), adding, forwarding(Service)];
  await (await boot({ include: [configuration('Services', { providers: [Service] })] }, { providers })).close();
  expect(calls).toEqual(['init', 'destroy', 'shutdown']);
});

it('lets packages that scan providers find the original once', async () => {
  let heard = 0;
  @Injectable()
  class Jobs {
    @OnEvent('tick') hear() {
      heard++;
    }
    @Interval('job', 60_000) work() {}
  }
  const app = await boot(
    {},
    { imports: [EventEmitterModule.forRoot(), ScheduleModule.forRoot()], providers: [Jobs, forwarding(Jobs)] },
  );
  app.get(EventEmitter2).emit('tick');
  expect([heard, app.get(SchedulerRegistry).getIntervals()]).toEqual([1, ['job']]);
});

it('keeps a transient scope', async () => {
  let count = 0;
  const word = { provide: 'WORD', scope: Scope.TRANSIENT, useFactory: () => ++count };
  const app = await boot(
    { include: [configuration('Words', { providers: [word] })] },
    { providers: [wrap('own'), user('A', 'WORD'), user('B', 'WORD')] },
  );
  expect([app.get('A'), app.get('B')].sort()).toEqual(['own(1)', 'own(2)']);
});

it('keeps a request scope', async () => {
  @Controller()
  class Routes {
    constructor(@Inject('WORD') readonly word) {}
    @Get(':any') get() {
      return this.word;
    }
  }
  const word = { provide: 'WORD', scope: Scope.REQUEST, inject: [REQUEST], useFactory: ({ url }) => url };
  const module = appModule(
    { include: [configuration('Words', { providers: [word] })] },
    { controllers: [Routes], providers: [wrap('own')] },
  );
  const app = closeLater(await NestFactory.create(module, QUIET));
  await app.listen(0, '127.0.0.1');
  const client = supertest(await app.getUrl());
  expect([(await client.get('/a')).text, (await client.get('/b')).text]).toEqual(['own(/a)', 'own(/b)']);
});

it.each([
  [{ inject: ['SENTENCE'], useFactory: (word) => word }, 'a decorator of WORD → SENTENCE → WORD'],
  [{ inject: ['WORD'], useFactory: (word) => word }, 'its result is needed to build it'],
  [{ useFactory: () => undefined }, 'in AppModule has returned nothing'],
  [{ useValue: 'other' }, 'needs a token and a useFactory'],
])('explains a mistake (case %#)', async (options: any, problem) => {
  expect(await failureOf(() => boot({ include: [words()] }, { providers: [decorate('WORD', options)] }))).toMatchObject(
    {
      code: 'AUTOCONFIG_INVALID_DECORATOR',
      message: expect.stringContaining(problem),
    },
  );
});
