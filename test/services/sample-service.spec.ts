// One suite for the sample service on real servers, for its twin that is wired by hand, and for it on dev services.
import { chmodSync, cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildTwin } from '../benchmark/twin.js';
import { folder } from '../support/folder.js';
import { serverProcess } from '../support/server-process.js';
import { fauxqs, smtp } from './in-process-servers.js';
import { eventually, PASSWORD, postgres, redis } from './servers.js';

const COMMON = { NEST_SERVER_ADDRESS: '127.0.0.1', AWS_EC2_METADATA_DISABLED: 'true' };
const servers = [];
afterEach(() => Promise.all(servers.splice(0).map((server) => server.kill())));

function home() {
  const root = folder();
  chmodSync(root, 0o755);
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
  return root;
}

function service() {
  const root = home();
  for (const part of ['package.json', 'application.yml', 'application-dev.yml', 'dist'])
    cpSync(join('sample/service', part), join(root, part), { recursive: true });
  return root;
}

async function onRealServers(root) {
  servers.push(await postgres(), await redis());
  const mail = await smtp({ disabledCommands: ['STARTTLS'] });
  const app = await serverProcess(
    [join(root, 'dist/main.js')],
    {
      ...COMMON,
      DATABASE_URL: servers[0].url,
      REDIS_URL: servers[1].url,
      NEST_MAIL_URL: `smtp://shop:${PASSWORD}@127.0.0.1:${mail.port}`,
      NEST_JWT_SECRET: 'a secret that is long enough to sign with',
      NEST_S3_ENDPOINT: (await fauxqs('documents')).url,
      NEST_S3_ACCESS_KEY: 'shop',
      NEST_S3_SECRET_KEY: PASSWORD,
    },
    root,
  );
  return { app, mails: () => mail.received.map(({ text }) => text) };
}

async function onDevServices(env = {}) {
  const root = service();
  const app = await serverProcess(
    [join(root, 'dist/main.js'), '--nest.profiles.active=dev'],
    { ...COMMON, ...env },
    root,
  );
  const saved = join(root, '.dev-services/mail');
  return {
    app,
    mails: () =>
      readdirSync(saved).flatMap((name) => (name.endsWith('.eml') ? readFileSync(join(saved, name), 'utf8') : [])),
  };
}

describe.each([
  ['the service on real servers', () => onRealServers(service()), true],
  ['its twin', () => onRealServers(buildTwin(home())), true],
  ['the service on dev services', () => onDevServices(), true],
  ['the service with no Redis at hand', () => onDevServices({ PATH: '/nowhere' }), false],
])('%s', (_, start, hasQueue) => {
  it('signs users in, shares a document, and reports on itself', async () => {
    const { app, mails } = await start();
    const call = (path, token?, body?) => {
      const json = body && !(body instanceof FormData);
      const headers = {
        connection: 'close',
        ...(token && { authorization: `Bearer ${token}` }),
        ...(json && { 'content-type': 'application/json' }),
      };
      return fetch(app.url + path, {
        method: body ? 'POST' : 'GET',
        headers,
        body: json ? JSON.stringify(body) : body,
      });
    };
    const mailTo = async (address, subject) => {
      const find = () => mails().find((text) => text.includes(`To: ${address}`) && text.includes(subject));
      await eventually(async () => expect(find()).toContain('From: documents@example.com'));
      return find()
        .split(/\r?\n\r?\n/)[1]
        .replace(/=\r?\n/g, '')
        .trim();
    };
    const signIn = async (email) => {
      expect((await call('/sign-in', undefined, { email })).status).toBe(202);
      return mailTo(email, 'Your token');
    };
    const form = (content) => {
      const data = new FormData();
      data.set('reader', 'bob@shop.test');
      data.set('file', new Blob([content]), 'tea.txt');
      return data;
    };

    expect((await call('/sign-in', undefined, { email: 'ada' })).status).toBe(400);
    const [ada, bob, eve] = [
      await signIn('ada@shop.test'),
      await signIn('bob@shop.test'),
      await signIn('eve@shop.test'),
    ];
    const document: any = await (await call('/documents', ada, form('Two sugars'))).json();
    expect(document).toMatchObject({ name: 'tea.txt', owner: 'ada@shop.test' });
    const path = `/documents/${document.id}`;
    expect(await mailTo('bob@shop.test', 'has shared tea.txt')).toBe(`It is at ${path}`);
    expect([await (await call(path, bob)).json(), await (await call(`${path}/content`, bob)).text()]).toEqual([
      document,
      'Two sugars',
    ]);
    const refused = [
      call(path),
      call(path, `${ada}x`),
      call(path, eve),
      call('/documents', ada, form(Buffer.alloc(10 * 2 ** 20 + 9))),
    ];
    expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([401, 401, 404, 413]);

    expect(await (await call('/actuator/health')).json()).toMatchObject({ status: 'ok' });
    expect(await (await call('/actuator/metrics')).text()).toContain(
      '_count{method="POST",route="/sign-in",status_code="202"} 3',
    );
    expect(await (await call('/docs-json')).json()).toMatchObject({
      paths: { '/documents/{id}': { get: {} } },
      security: [{ bearer: [] }],
    });
    expect([/BullModule dependencies initialized/.test(app.output()), app.output().match(/(WARN|ERROR).*/g)]).toEqual([
      hasQueue,
      null,
    ]);
    await app.stop();
  });
});
