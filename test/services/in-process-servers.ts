// Servers that run inside the test's own process, and are closed after each test.
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { buildApp } from 'fauxqs';
import { SMTPServer } from 'smtp-server';
import { certificates } from './certificates.js';
import { PASSWORD } from './servers.js';

export const LOOPBACK = certificates('IP:127.0.0.1').files;

const open = [];
afterEach(() => Promise.all(open.splice(0).map((server) => server.close())));
const closeLater = (server) => (open.push(server), server);

export async function smtp(options = {}, port = 0) {
  const received = [];
  const server = new SMTPServer({
    cert: LOOPBACK['server.pem'],
    key: LOOPBACK['server.key'],
    disableReverseLookup: true,
    allowInsecureAuth: true,
    closeTimeout: 1,
    onAuth: ({ password }, _, done) =>
      password === PASSWORD ? done(null, { user: 'shop' }) : done(new Error('Invalid password')),
    async onData(stream, { secure, envelope, id }, done) {
      received.push({ secure, id, from: envelope.mailFrom.address, text: await text(stream) });
      done();
    },
    ...options,
  }).on('error', () => undefined);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = () => new Promise((resolve) => server.close(resolve));
  return closeLater({
    received,
    close,
    ca: LOOPBACK['ca.pem'],
    port: server.server.address().port,
    open: () => server.connections.size,
  });
}

export async function fauxqs(Bucket: string, port = 0) {
  const app = buildApp({ logger: false });
  const url = await app.listen({ host: '127.0.0.1', port });
  const credentials = { accessKeyId: 'shop', secretAccessKey: PASSWORD };
  const client = new S3Client({ endpoint: url, region: 'us-east-1', forcePathStyle: true, credentials });
  await client.send(new CreateBucketCommand({ Bucket }));
  client.destroy();
  const open = () => new Promise((resolve) => app.server.getConnections((_, count) => resolve(count)));
  return closeLater({ url, open, close: async () => (app.server.closeAllConnections(), app.close()) });
}
