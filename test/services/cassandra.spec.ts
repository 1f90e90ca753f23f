import { randomUUID } from 'node:crypto';
import cassandra from 'cassandra-driver';
import { contribute } from 'nestjs-autoconfig';
import { CASSANDRA_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/cassandra';
import { closeLater, reported, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { freePort } from '../support/free-port.js';
import { bootWith, serveWith } from '../support/integration.js';
import { cassandraStandIn } from './cassandra-stand-in.js';
import { certificates } from './certificates.js';
import { eventually, PASSWORD } from './servers.js';

const DRIVER = 'cassandra-driver';
const standIn = async (port?, tls?) => closeLater(await cassandraStandIn(port, tls));
const settings = (port, more = {}) => ({
  'nest.cassandra': {
    'contact-points': `127.0.0.1:${port}`,
    'local-datacenter': 'dc1',
    keyspace: 'shop',
    username: 'shop',
    password: PASSWORD,
    'connect-timeout': '2s',
    ...more,
  },
});
const version = async (app) =>
  (await (await app).get(cassandra.Client).execute('SELECT * FROM system.local')).first().release_version;

it('gives a client that is connected to the keyspace, and closes it', async () => {
  const server = await standIn();
  const app = await bootWith([DRIVER], settings(server.port));
  expect([server.open() > 0, app.get(cassandra.Client).keyspace, await version(app)]).toEqual([true, 'shop', '4.1.0']);
  await app.close();
  await eventually(async () => expect(server.open()).toBe(0));
});

it('takes a URL and a customizer', async () => {
  const url = `cassandra://shop:${PASSWORD}@127.0.0.1:${(await standIn()).port}/other?local-datacenter=dc1`;
  const providers = [contribute(CASSANDRA_CUSTOMIZERS, { useValue: (options) => void (options.keyspace = 'shop') })];
  expect(await version(bootWith([DRIVER], { 'nest.cassandra.url': url }, { providers }))).toBe('4.1.0');
});

it.each([
  [{ password: 'guessed' }, /nest.cassandra.password/],
  [{ keyspace: 'other' }, /nest.cassandra.keyspace/],
  [{ 'local-datacenter': undefined }, /nest.cassandra.local-datacenter is required/],
  [{ 'local-datacenter': 'dc2' }, /nest.cassandra.local-datacenter/],
])('names what is wrong with %j, and leaves nothing open', async (more, pattern) => {
  const server = await standIn();
  const { message } = await failureOf(bootWith([DRIVER], settings(server.port, more)));
  expect(message).toMatch(pattern);
  expect(message).not.toMatch(/hunter2|guessed/);
  await eventually(async () => expect(server.open()).toBe(0));
});

it('verifies the certificate', async () => {
  const start = async (names, isTrusted) => {
    const { files } = certificates(names);
    const { port } = await standIn(0, { cert: files['server.pem'], key: files['server.key'] });
    return bootWith([DRIVER], settings(port, isTrusted ? { 'ssl.ca': files['ca.pem'] } : { 'ssl.enabled': true }));
  };
  expect(await version(start('IP:127.0.0.1', true))).toBe('4.1.0');
  expect((await failureOf(start('IP:127.0.0.1', false))).fix).toContain('certificate is not trusted');
  expect((await failureOf(start('DNS:localhost', true))).fix).toContain('certificate is for another host');
});

it('is not ready while the server is away', async () => {
  const server = await standIn();
  const { get } = await serveWith([DRIVER, '@nestjs/terminus'], settings(server.port));
  const readiness = async () => (await get('/actuator/health/readiness')).status;
  expect(await readiness()).toBe(200);
  await server.close();
  await eventually(async () => expect(await readiness()).toBe(503));
  await standIn(server.port);
  await eventually(async () => expect(await readiness()).toBe(200));
});

it('fails while nothing listens, unless the application has its own client', async () => {
  const properties = settings(await freePort(), { 'connect-timeout': 300 });
  expect((await failureOf(bootWith([DRIVER], properties))).culprit).toBe('nest.cassandra.contact-points');
  const app = await bootWith([DRIVER], properties, { providers: [value(cassandra.Client, {})] });
  expect(reported(app, 'CassandraAutoConfiguration').status).toBe('skipped');
});

(process.env.CASSANDRA_TEST_URL ? it : it.skip)('writes and reads on the server in CASSANDRA_TEST_URL', async () => {
  const client = (await bootWith([DRIVER], { 'nest.cassandra.url': process.env.CASSANDRA_TEST_URL })).get(
    cassandra.Client,
  );
  const table = `notes_${randomUUID().slice(0, 8)}`;
  await client.execute(`CREATE TABLE ${table} (id int PRIMARY KEY, body text)`);
  try {
    await client.execute(`INSERT INTO ${table} (id, body) VALUES (1, 'tea')`);
    expect((await client.execute(`SELECT body FROM ${table} WHERE id = 1`)).first().body).toBe('tea');
  } finally {
    await client.execute(`DROP TABLE ${table}`);
  }
});
