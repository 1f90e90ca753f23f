import { Inject, Injectable } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AutoConfiguration, Provide } from 'nestjs-autoconfig';
import { appModule, boot, configuration, moduleOf, QUIET } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { NEST_MAJOR } from '../support/nest-version.js';

let events: string[];
beforeEach(() => (events = []));

function service(name: string, ...inject: string[]) {
  @Injectable()
  class Service {
    async onModuleInit() {
      await new Promise((resolve) => setImmediate(resolve));
      events.push(`+${name}`);
    }
    onModuleDestroy() {
      events.push(`-${name}`);
    }
  }
  inject.forEach((token, index) => Inject(token)(Service, undefined, index));
  return { provide: name, useClass: Service };
}

async function expectOrder(root, names: string[]) {
  await (await NestFactory.createApplicationContext(root, QUIET)).close();
  expect(events.slice(0, names.length)).toEqual(names.map((name) => `+${name}`));
  const stops = names.map((name) => `-${name}`).reverse();
  // Nest 10 stops modules in the order in which it started them.
  if (NEST_MAJOR === 10) expect(events.slice(names.length).sort()).toEqual(stops.sort());
  else expect(events.slice(names.length)).toEqual(stops);
}

describe('start-up and shutdown', () => {
  it('starts a default before the modules that use it, global ones too', () => {
    const global = { module: moduleOf('Shared', { providers: [service('shared', 'pool')] }), global: true };
    const include = [configuration('Pool', { providers: [service('pool')] })];
    return expectOrder(appModule({ include }, { imports: [global], providers: [service('app', 'pool')] }), [
      'pool',
      'shared',
      'app',
    ]);
  });

  it('starts a default after the defaults that it injects, whatever their precedence', () => {
    const include = [
      configuration('A', { providers: [service('cache', 'pool')] }),
      configuration('B', { providers: [service('pool')] }),
    ];
    return expectOrder(appModule({ include }), ['pool', 'cache']);
  });

  it('starts a replacement in the root module before the default that injects it, and its users after', () => {
    const include = [configuration('Audit', { providers: [service('log'), service('audit', 'log')] })];
    const own = { ...service('own-log'), provide: 'log' };
    return expectOrder(appModule({ include }, { providers: [service('app', 'audit'), own] }), [
      'own-log',
      'audit',
      'app',
    ]);
  });

  it('starts what a replacement injects before it', () => {
    const include = [configuration('Audit', { providers: [service('log'), service('audit', 'log')] })];
    const disk = moduleOf('Disk', { providers: [service('disk')], exports: ['disk'] });
    const own = { ...service('own-log', 'disk'), provide: 'log' };
    return expectOrder(appModule({ include }, { imports: [disk], providers: [own] }), ['disk', 'own-log', 'audit']);
  });

  it("calls the configuration's own hooks, with its constructor injected", async () => {
    @AutoConfiguration({ providers: [{ provide: 'NAME', useValue: 'shop' }] })
    class Hooked {
      constructor(@Inject('NAME') private readonly name: string) {}
      onApplicationBootstrap() {
        events.push(this.name);
      }
    }
    await boot({ include: [Hooked] });
    expect(events).toEqual(['shop']);
  });
});

describe('init and destroy of @Provide', () => {
  @AutoConfiguration()
  class Pools {
    @Provide('pool', { init: 'open', destroy: 'close' })
    async pool() {
      return { open: async () => events.push('+pool'), close: async () => events.push('-pool') };
    }
  }

  it('run once, around the modules that use the result', async () => {
    const root = appModule({ include: [Pools] }, { providers: [service('app', 'pool')] });
    await (await NestFactory.createApplicationContext(root, QUIET)).close();
    expect(events).toEqual(['+pool', '+app', '-app', '-pool']);
  });

  it('do not touch a replacement', async () => {
    const root = appModule({ include: [Pools] }, { providers: [{ provide: 'pool', useValue: {} }] });
    await (await NestFactory.createApplicationContext(root, QUIET)).close();
    expect(events).toEqual([]);
  });

  it('destroy runs when a later provider cannot be built', async () => {
    const broken = { provide: 'broken', inject: ['pool'], useFactory: () => Promise.reject(new Error('no luck')) };
    await expect(boot({ include: [Pools] }, { providers: [broken] })).rejects.toThrow('no luck');
    expect(events).toEqual(['-pool']);
  });

  it.each(['onModuleInit', 'onApplicationBootstrap'])('destroy runs when a later %s fails', async (hook) => {
    const broken = { provide: 'broken', useValue: { [hook]: () => Promise.reject(new Error('no luck')) } };
    await expect(boot({ include: [Pools] }, { providers: [broken] })).rejects.toThrow('no luck');
    expect(events).toEqual(['+pool', '-pool']);
  });

  it('must name methods of the result', async () => {
    @AutoConfiguration()
    class Typo {
      @Provide('pool', { destroy: 'clsoe' })
      pool() {
        return {};
      }
    }
    expect((await failureOf(boot({ include: [Typo] }))).message).toMatch(
      /Typo.pool\(\) gave a value that has no method named clsoe/,
    );
  });
});
