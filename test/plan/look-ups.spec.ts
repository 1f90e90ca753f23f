import { Inject, Scope } from '@nestjs/common';
import { ContextIdFactory, ModuleRef, REQUEST } from '@nestjs/core';
import { AutoConfiguration, ConditionalOnMissingProvider, Provide } from 'nestjs-autoconfig';
import { boot, configuration, moduleOf, user, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';

describe("a starter's strict ModuleRef", () => {
  const providers = [value('T', 'default'), user('REF', ModuleRef)];

  @AutoConfiguration({ providers: [user('REF', ModuleRef)] })
  class BacksOff {
    @Provide('T')
    @ConditionalOnMissingProvider('T')
    t() {
      return 'default';
    }
  }

  it.each([
    ['a default', () => configuration('S', { providers })],
    ['a private default', () => configuration('S', { providers, exports: [] })],
    ['a method that backs off', () => BacksOff],
    [
      'what an imported module exports',
      () => configuration('S', { imports: [moduleOf('Library', { providers, exports: ['T'] })] }),
    ],
  ])('finds the replacement of %s', async (_, starter) => {
    const app = await boot({ include: [starter()] }, { providers: [value('T', 'own')] });
    const reference = app.get<ModuleRef>('REF');
    expect([reference.get('T'), await reference.resolve('T')]).toEqual(['own', 'own']);
    expect(reference.get('T', { strict: false, each: true })).toEqual(['own']);
  });

  it("finds an earlier starter's default", async () => {
    const include = [configuration('A', { providers: [value('T', 'a')] }), configuration('S', { providers })];
    expect((await boot({ include })).get('REF').get('T')).toBe('a');
  });

  it('resolves a request-scoped replacement in the given context', async () => {
    const own = { provide: 'T', scope: Scope.REQUEST, useFactory: () => ({}) };
    const app = await boot({ include: [configuration('S', { providers })] }, { providers: [own] });
    const context = ContextIdFactory.create();
    expect(await app.get('REF').resolve('T', context)).toBe(await app.resolve('T', context));
  });

  it('stays strict for what the starter never declared', async () => {
    const app = await boot({ include: [configuration('S', { providers })] }, { providers: [value('T'), value('U')] });
    expect(() => app.get('REF').get('U')).toThrow(/could not find U/);
  });
});

it.each([
  [true, 1],
  [undefined, 2],
])('@Provide with durable: %s builds %i for two requests of one tenant', async (durable, count) => {
  @AutoConfiguration({ providers: [user('HANDLER', 'CLIENT')] })
  class Tenants {
    @Provide('CLIENT', { scope: Scope.REQUEST, durable })
    client() {
      return {};
    }
  }
  const app = await boot({ include: [Tenants] });
  const tenant = ContextIdFactory.create();
  const request = () => {
    const context: any = ContextIdFactory.create();
    context.getParent = ({ isTreeDurable }) => (isTreeDurable ? tenant : context);
    return context;
  };
  const clients = [await app.resolve('HANDLER', request()), await app.resolve('HANDLER', request())];
  expect(new Set(clients).size).toBe(count);
});

describe('a destroy method', () => {
  let closed: number;
  beforeEach(() => (closed = 0));

  function pools(scope?: Scope) {
    @AutoConfiguration({ providers: [value('TENANT', 'none')] })
    class Pools {
      @Provide('POOL', { scope, destroy: 'close' })
      pool(@Inject('TENANT') tenant: string) {
        return { tenant, close: () => closed++ };
      }
    }
    return [Pools];
  }

  it('is refused where a dependency makes the provider request-scoped', async () => {
    const error = await failureOf(boot({ include: pools() }, { providers: [user('TENANT', REQUEST)] }));
    expect(error.code).toBe('AUTOCONFIG_INVALID_CONFIGURATION');
    expect(error.message).toMatch(
      /Pools\.pool\(\).* injects the request-scoped TENANT → REQUEST.*provide it yourself/s,
    );
  });

  it('is refused where a transient provider is built for each request', async () => {
    const providers = [{ ...user('HANDLER', 'POOL'), scope: Scope.REQUEST }];
    const error = await failureOf(boot({ include: pools(Scope.TRANSIENT) }, { providers }));
    expect(error.message).toMatch(/it is transient and the request-scoped HANDLER injects it/);
  });

  it('is no obstacle once the application provides the token itself', async () => {
    const app = await boot({ include: pools() }, { providers: [user('TENANT', REQUEST), value('POOL', 'own')] });
    expect(app.get('POOL')).toBe('own');
  });

  it('runs for a transient provider that is resolved after the start-up', async () => {
    const app = await boot({ include: pools(Scope.TRANSIENT) });
    await app.resolve('POOL');
    await app.resolve('POOL');
    await app.close();
    expect(closed).toBe(2);
  });
});
