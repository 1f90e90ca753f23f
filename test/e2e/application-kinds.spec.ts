import { Controller, Inject } from '@nestjs/common';
import { LazyModuleLoader, NestFactory, SerializedGraph } from '@nestjs/core';
import { ClientProxyFactory, MessagePattern, Transport } from '@nestjs/microservices';
import {
  ConditionalOnNotWebApplication,
  ConditionalOnWebApplication,
  ConfigurationProperties,
  contribute,
} from 'nestjs-autoconfig';
import { firstValueFrom } from 'rxjs';
import {
  appModule,
  boot,
  closeLater,
  configuration,
  moduleOf,
  QUIET,
  statuses,
  user,
  value,
} from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { freePort } from '../support/free-port.js';

let built: number;
beforeEach(() => (built = 0));

const library = moduleOf('Library', {
  providers: [{ provide: 'POOL', useFactory: () => ({ serial: ++built }) }],
  exports: ['POOL'],
});
const pool = configuration('Pool', {
  imports: [library],
  providers: [value('WORD', 'default'), user('SPEAKER', 'WORD')],
});

it('serves messages in a microservice, which is no web application', async () => {
  @Controller()
  class Echo {
    constructor(@Inject('WORD') private readonly word: string) {}
    @MessagePattern('word')
    answer() {
      return this.word;
    }
  }
  const include = [
    pool,
    configuration('Echo', { controllers: [Echo] }, ConditionalOnNotWebApplication()),
    configuration('Web', {}, ConditionalOnWebApplication()),
  ];
  const transport = { transport: Transport.TCP, options: { host: '127.0.0.1', port: await freePort() } } as const;
  const client = closeLater(ClientProxyFactory.create(transport) as any);
  const app = closeLater(await NestFactory.createMicroservice(appModule({ include }), { ...transport, ...QUIET }));
  await app.listen();
  expect(await firstValueFrom(client.send('word', {}))).toBe('default');
  expect(statuses(app).Web).toBe('skipped');
});

describe('a lazily loaded module', () => {
  const load = (app, metadata) => app.get(LazyModuleLoader).load(() => moduleOf('Lazy', metadata));

  it('gets the same defaults and replacements', async () => {
    const app = await boot({ include: [pool] }, { providers: [value('WORD', 'own')] });
    const lazy = await load(app, { providers: [user('A', 'POOL'), user('B', 'WORD')] });
    expect([lazy.get('A'), lazy.get('B'), built]).toEqual([{ serial: 1 }, 'own', 1]);
  });

  it('may import a configuration that is already decided', async () => {
    const app = await boot({ include: [pool] }, { providers: [value('WORD', 'own')] });
    const lazy = await load(app, { imports: [pool], providers: [user('A', 'POOL'), user('B', 'WORD')] });
    expect([lazy.get('A'), lazy.get('B'), built]).toEqual([{ serial: 1 }, 'own', 1]);
  });

  it('has its properties classes bound', async () => {
    @ConfigurationProperties('reports')
    class Reports {
      rows = 1;
    }
    const lazy = await load(await boot({ properties: { 'reports.rows': 5 } }), { providers: [Reports] });
    expect(lazy.get(Reports).rows).toBe(5);
  });

  it.each([
    ['a new configuration', { imports: [configuration('Late')] }],
    ['an item of a collection', { providers: [contribute('STEPS', { useValue: 1 })] }],
  ])('cannot bring %s', async (_, metadata) => {
    expect((await failureOf(load(await boot({}), metadata))).code).toBe('AUTOCONFIG_LOADED_LAZILY');
  });
});

it('builds nothing in preview mode', async () => {
  const app = closeLater(await NestFactory.create(appModule({ include: [pool] }), { ...QUIET, preview: true }));
  await app.init();
  expect(built).toBe(0);
});

it('gives a snapshot whose edges all join real nodes, and the same one each time', async () => {
  const root = appModule({ include: [pool] }, { providers: [value('WORD', 'own'), user('USER', 'POOL')] });
  const snapshot = async () =>
    closeLater(await NestFactory.create(root, { ...QUIET, snapshot: true }))
      .get(SerializedGraph)
      .toJSON();
  const { nodes, edges } = await snapshot();
  const links = Object.values(edges).map(({ source, target }) => `${nodes[source].label} → ${nodes[target].label}`);
  expect(links).toEqual(expect.arrayContaining(['SPEAKER → WORD', 'USER → POOL', 'Pool → Library']));
  expect(Object.keys((await snapshot()).nodes)).toEqual(Object.keys(nodes));
});
