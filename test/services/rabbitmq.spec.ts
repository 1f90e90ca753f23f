import { randomUUID } from 'node:crypto';
import { freePort } from '../support/free-port.js';
import { program } from '../support/program.js';
import { serverProcess } from '../support/server-process.js';
import { certificates } from './certificates.js';
import { eventually, get, PASSWORD, rabbitmq } from './servers.js';

const { files } = certificates('IP:127.0.0.1');
let server: Awaited<ReturnType<typeof rabbitmq>>;
beforeAll(async () => void (server = await rabbitmq({ files })), 180_000);
afterAll(() => server.kill());

const SOURCE = `import { AmqpConnection, RabbitMQModule, RabbitSubscribe } from '@golevelup/nestjs-rabbitmq';
  import { RABBITMQ_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/rabbitmq';
  import { setTimeout as sleep } from 'node:timers/promises';
  const key = process.env.QUEUE;
  class Orders {
    async handle({ name, wait }) {
      console.log('began ' + name);
      await sleep(Number(wait ?? 0));
      console.log('ended ' + name);
    }
  }
  RabbitSubscribe({ exchange: 'orders', routingKey: key, queue: key })(Orders.prototype, 'handle', Object.getOwnPropertyDescriptor(Orders.prototype, 'handle'));
  metadata.providers.push(Orders, contribute(RABBITMQ_CUSTOMIZERS, { useValue: (options) => console.log('prefetch ' + options.prefetchCount) }));
  route('publish', async (query, amqp) => void (await amqp.publish('orders', key, { ...query })), AmqpConnection);
  if (process.env.OWN) metadata.imports.push(RabbitMQModule.forRoot({ uri: process.env.OWN, exchanges: [{ name: 'orders', type: 'topic' }] }));`;

function start(settings: object, env = {}) {
  const properties = { 'nest.rabbitmq': { exchanges: [{ name: 'orders' }], 'connect-timeout': '3s', ...settings } };
  const main = program(['@golevelup/nestjs-rabbitmq', '@nestjs/terminus'], SOURCE, { 'application.json': properties });
  return serverProcess([main], { QUEUE: randomUUID(), ...env });
}
const failure = (settings) =>
  start(settings).then(
    () => 'It has started',
    ({ message }) => message,
  );
const parts = (more = {}) => ({
  host: '127.0.0.1',
  port: server.broker.port,
  username: 'shop',
  password: PASSWORD,
  ...more,
});

it('handles as many messages at once as prefetch says, and lets them finish at shutdown', async () => {
  const QUEUE = randomUUID();
  const app = await start({ url: server.broker.url, prefetch: 2 }, { QUEUE });
  for (const name of ['a', 'b', 'c']) await get(`${app.url}/publish?name=${name}&wait=2000`);
  await app.logged(/began b/);
  expect([await app.stop(), app.output().match(/(began|ended|prefetch) \w/g)]).toEqual([
    0,
    ['prefetch 2', 'began a', 'began b', 'ended a', 'ended b'],
  ]);
  const next = await start({ url: server.broker.url }, { QUEUE });
  await next.logged(/ended c/);
  expect(next.output().match(/began \w/g)).toEqual(['began c']);
});

it('connects from parts, with TLS', async () => {
  const app = await start(parts({ port: server.tlsPort, 'ssl.ca': files['ca.pem'] }));
  await get(`${app.url}/publish?name=a`);
  await app.logged(/ended a/);
  expect(app.output()).not.toContain(PASSWORD);
});

it.each([
  ['a wrong password', async () => ({ password: 'guessed' }), /nest.rabbitmq.password/],
  ['an unknown virtual host', async () => ({ 'virtual-host': 'other' }), /nest.rabbitmq.virtual-host/],
  [
    'a certificate that is not trusted',
    async () => ({ port: server.tlsPort, 'ssl.enabled': true }),
    /nest.rabbitmq.ssl.ca/,
  ],
  ['no broker', async () => ({ port: await freePort(), 'connect-timeout': 500 }), /nest.rabbitmq.connect-timeout/],
  [
    'an exchange that exists with another type',
    async () => ({ exchanges: [{ name: 'amq.direct' }] }),
    /nest.rabbitmq.exchanges/,
  ],
])('with %s, names the property and no secret, and ends by itself', async (_, more, pattern) => {
  const output = await failure(parts(await more()));
  expect(output.split('Failed: ')[1] ?? output).toMatch(pattern);
  expect(output).not.toMatch(/hunter2|guessed/);
});

it('backs off to a RabbitMQModule of the application', async () => {
  const app = await start(parts({ port: await freePort() }), { OWN: server.broker.url });
  expect(await get(`${app.url}/report`)).toMatchObject([200, { RabbitMqAutoConfiguration: 'skipped' }]);
});

it('is not ready while the broker is away, handles messages again when it is back, and can stop without it', async () => {
  const app = await start({ url: server.broker.url });
  const readiness = async () => (await get(`${app.url}/actuator/health/readiness`))[0];
  expect(await readiness()).toBe(200);
  await server.broker.kill();
  await eventually(async () => expect(await readiness()).toBe(503));
  expect((await get(`${app.url}/publish?name=lost`))[0]).toBe(500);
  await server.broker.start();
  await eventually(async () => expect(await readiness()).toBe(200));
  await eventually(async () => {
    await get(`${app.url}/publish?name=back`);
    expect(app.output()).toContain('ended back');
  });
  await server.broker.kill();
  await eventually(async () => expect(await readiness()).toBe(503));
  expect([await app.stop(), app.output().includes(PASSWORD)]).toEqual([0, false]);
});
