import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { Readable } from 'node:stream';
import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { contribute } from 'nestjs-autoconfig';
import { S3_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/s3';
import { closeLater, reported, value } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { freePort } from '../support/free-port.js';
import { bootWith, serveWith } from '../support/integration.js';
import { program } from '../support/program.js';
import { serverProcess } from '../support/server-process.js';
import { fauxqs, LOOPBACK } from './in-process-servers.js';
import { eventually, get, PASSWORD } from './servers.js';

const SDK = '@aws-sdk/client-s3';
const Bucket = 'uploads';
const settings = (endpoint, more = {}) => ({
  'nest.s3': {
    endpoint,
    bucket: Bucket,
    'access-key': 'shop',
    'secret-key': PASSWORD,
    'connect-timeout': '1s',
    ...more,
  },
});

/** fauxqs has no TLS and takes any keys, so this one gives Amazon's answer with that code to every request. */
async function refusing(code: string) {
  const server = createServer({ cert: LOOPBACK['server.pem'], key: LOOPBACK['server.key'] }, (_, response) =>
    response.writeHead(403).end(`<Error><Code>${code}</Code><Message>Refused</Message></Error>`),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = async () => void [server.close(), server.closeAllConnections()];
  return closeLater({ url: `https://127.0.0.1:${(server.address() as any).port}`, ca: LOOPBACK['ca.pem'], close });
}

it('streams an upload, reads it back, and closes its connections', async () => {
  const server = await fauxqs(Bucket);
  const app = await bootWith([SDK], settings(server.url));
  const chunks = Array.from({ length: 20 }, () => randomBytes(100_000));
  await app
    .get(S3Client)
    .send(new PutObjectCommand({ Bucket, Key: 'a/b', Body: Readable.from(chunks), ContentLength: 2e6 }));
  const { Body } = await app.get(S3Client).send(new GetObjectCommand({ Bucket, Key: 'a/b' }));
  expect(Buffer.concat(chunks).equals(await Body.transformToByteArray())).toBe(true);
  await app.close();
  expect(await new Promise((resolve) => setTimeout(() => resolve(server.open()), 200))).toBe(0);
});

it('is not ready while the service is away', async () => {
  const server = await fauxqs(Bucket);
  const { get } = await serveWith([SDK, '@nestjs/terminus'], settings(server.url));
  const readiness = async () => (await get('/actuator/health/readiness')).status;
  expect(await readiness()).toBe(200);
  await server.close();
  await eventually(async () => expect(await readiness()).toBe(503));
  await fauxqs(Bucket, Number(new URL(server.url).port));
  await eventually(async () => expect(await readiness()).toBe(200));
});

it.each([
  ['nest.s3.bucket', async () => settings((await fauxqs(Bucket)).url, { bucket: 'other' })],
  ['nest.s3.endpoint', async () => settings(`http://127.0.0.1:${await freePort()}`)],
  ['nest.s3.secret-key', async () => settings((await fauxqs(Bucket)).url, { 'secret-key': undefined })],
  [
    'nest.s3.secret-key',
    () => refusing('SignatureDoesNotMatch').then(({ url, ca }) => settings(url, { 'ssl.ca': ca })),
  ],
  ['nest.s3.access-key', () => refusing('InvalidAccessKeyId').then(({ url, ca }) => settings(url, { 'ssl.ca': ca }))],
])('a failure names %s, and no secret (case %#)', async (culprit, properties) => {
  const error = await failureOf(bootWith([SDK], await properties()));
  expect([error.culprit, error.stack.includes(PASSWORD)]).toEqual([culprit, false]);
});

it('verifies the certificate, and starts for a role that may not list the bucket', async () => {
  const { url, ca } = await refusing('AccessDenied');
  expect((await failureOf(bootWith([SDK], settings(url)))).fix).toContain('nest.s3.ssl.ca');
  expect((await bootWith([SDK], settings(url, { 'ssl.ca': ca }))).get(S3Client)).toBeInstanceOf(S3Client);
});

it('takes a customizer, and backs off to a client of the application', async () => {
  const properties = settings((await fauxqs(Bucket)).url);
  const providers = [contribute(S3_CUSTOMIZERS, { useValue: (options) => ({ ...options, maxAttempts: 7 }) })];
  expect(await (await bootWith([SDK], properties, { providers })).get(S3Client).config.maxAttempts()).toBe(7);
  const own = await bootWith([SDK], properties, { providers: [value(S3Client, 'own')] });
  expect(reported(own, 'S3AutoConfiguration').status).toBe('skipped');
});

const ROUTES = `import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
  const object = { Bucket: 'uploads', Key: 'note' };
  route('put', async (_, s3) => void (await s3.send(new PutObjectCommand({ ...object, Body: 'tea' }))), S3Client);
  route('get', async (_, s3) => (await s3.send(new GetObjectCommand(object))).Body.transformToString(), S3Client);
  route('key', async (_, s3) => (await s3.config.credentials()).accessKeyId, S3Client);`;
const NO_METADATA_SERVICE = { AWS_EC2_METADATA_DISABLED: 'true' };

it("leaves the credentials to the SDK's own chain if no keys are set", async () => {
  const main = program([SDK], ROUTES, {
    'application.yml': `nest.s3: { bucket: uploads, endpoint: '${(await fauxqs(Bucket)).url}' }`,
  });
  const app = await serverProcess([main], {
    ...NO_METADATA_SERVICE,
    AWS_ACCESS_KEY_ID: 'from-variable',
    AWS_SECRET_ACCESS_KEY: PASSWORD,
  });
  expect(await get(`${app.url}/key`)).toEqual([200, 'from-variable']);
});

it('as a dev service, has the bucket and keeps its objects across a restart', async () => {
  const main = program([SDK, 'fauxqs'], ROUTES, {
    'application.yml': 'nest: { dev-services.enabled: true, s3.bucket: uploads }',
  });
  const first = await serverProcess([main], NO_METADATA_SERVICE);
  expect(first.output()).toMatch(/A dev service runs S3 on 127.0.0.1:\d+/);
  expect([await get(`${first.url}/put`), await first.stop()]).toEqual([[200, ''], 0]);
  expect(await get(`${(await serverProcess([main], NO_METADATA_SERVICE)).url}/get`)).toEqual([200, 'tea']);
});
