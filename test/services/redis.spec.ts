import { execSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { folder, write } from '../support/folder.js';
import { mainSource } from '../support/program.js';
import { serverProcess } from '../support/server-process.js';
import { eventually, get, PASSWORD, redis, type TestServer } from './servers.js';

const STORAGE = '@nest-lab/throttler-storage-redis';
const NEEDS = [
  'ioredis',
  '@nestjs/cache-manager',
  '@keyv/redis',
  '@nestjs/bullmq',
  '@nestjs/terminus',
  '@nestjs/throttler',
];
const SOURCE = `import { BullModule, getQueueToken, Processor, WorkerHost } from '@nestjs/bullmq';
  import { CACHE_MANAGER } from '@nestjs/cache-manager';
  import { Redis } from 'ioredis';
  const done = [];
  class Mailer extends WorkerHost {
    async process(job) { done.push([job.data.to, job.opts.attempts]); }
  }
  Processor('mail')(Mailer);
  metadata.imports.push(BullModule.registerQueue({ name: 'mail' }));
  if (process.env.WORKER) metadata.providers.push(Mailer);
  if (process.env.BROKEN) metadata.providers.push({ provide: 'BROKEN', inject: [getQueueToken('mail')], useFactory: () => Promise.reject(new Error('broken')) });
  route('count', (_, client) => client.incr('count'), Redis);
  route('set', ({ value }, cache) => cache.set('key', value), CACHE_MANAGER);
  route('get', (_, cache) => cache.get('key'), CACHE_MANAGER);
  route('send', async ({ to }, queue) => void (await queue.add('mail', { to })), getQueueToken('mail'));
  route('done', () => done);`;

let server: TestServer;
let main: string;

beforeAll(async () => {
  server = await redis();
  // The storage's peer range stops at Nest 11. It and a copy of the built library go where they can see each other.
  const tools = folder({ 'package.json': {} });
  execSync(`npm install --legacy-peer-deps --no-audit --no-fund ${STORAGE}`, { cwd: tools });
  const dependencies = Object.fromEntries([...NEEDS, STORAGE].map((name) => [name, '*']));
  const root = join(folder(), 'app');
  symlinkSync(resolve('node_modules'), join(root, '../node_modules'));
  main = join(root, 'main.js');
  write(root, { 'package.json': { name: 'shop', type: 'module', dependencies }, 'main.js': mainSource(SOURCE) });
  cpSync(join(tools, 'node_modules', STORAGE), join(root, 'node_modules', STORAGE), { recursive: true });
  for (const part of ['package.json', 'dist'])
    cpSync(resolve(part), join(root, 'node_modules/nestjs-autoconfig', part), { recursive: true });
});
afterAll(() => server.kill());

const run = (args = [], env = {}) => serverProcess([main, ...args], { REDIS_URL: server.url, ...env });

it('two processes share one client key, one cache and one queue, from REDIS_URL alone', async () => {
  const [one, two] = await Promise.all([
    run(['--nest.queue.default-job-options.attempts=3']),
    run([], { WORKER: '1' }),
  ]);
  expect([(await get(`${one.url}/count`))[1], (await get(`${two.url}/count`))[1]]).toEqual(['1', '2']);
  await get(`${one.url}/set?value=shared`);
  expect(await get(`${two.url}/get`)).toEqual([200, 'shared']);
  await get(`${one.url}/send?to=ada`);
  await eventually(async () => expect((await get(`${two.url}/done`))[1]).toEqual([['ada', 3]]));
  expect([await one.stop(), await two.stop()]).toEqual([0, 0]);
});

it('two processes share one rate limit, which health does not count against', async () => {
  const apps = await Promise.all([0, 1].map(() => run(['--nest.throttle.limit=3'])));
  const statuses = [];
  for (const { url } of [...apps, ...apps])
    statuses.push((await get(`${url}/done`))[0], (await get(`${url}/actuator/health`))[0]);
  expect(statuses).toEqual([200, 200, 200, 200, 200, 200, 429, 200]);
  expect(await apps[0].stop()).toBe(0);
});

describe('a server that goes away', () => {
  const statusesAt = (url) =>
    Promise.all(
      ['count', 'set?value=1', 'send?to=bo', 'actuator/health'].map(async (path) => (await get(`${url}/${path}`))[0]),
    );
  const quick = ['redis', 'cache', 'queue'].map((name) => `--nest.${name}.command-timeout=500`);

  it.each([
    ['killed', () => server.kill(), () => server.start()],
    ['frozen', () => server.signal('SIGSTOP'), () => server.signal('SIGCONT')],
  ])('%s gives errors, turns health down, and recovers', async (_, leave, comeBack) => {
    const { url, stop, output } = await run([...quick, '--nest.management.health.show-details=true'], { WORKER: '1' });
    expect(await statusesAt(url)).toEqual([200, 200, 200, 200]);
    await leave();
    try {
      expect(await statusesAt(url)).toEqual([500, 500, 500, 503]);
      expect(Object.keys((await get(`${url}/actuator/health`))[1].error).sort()).toEqual(['cache', 'queue', 'redis']);
    } finally {
      await comeBack();
    }
    await eventually(async () => expect(await statusesAt(url)).toEqual([200, 200, 200, 200]));
    await get(`${url}/send?to=again`);
    await eventually(async () => expect((await get(`${url}/done`))[1].flat()).toContain('again'));
    expect(await stop()).toBe(0);
    expect(output()).not.toContain(PASSWORD);
  });

  it('does not keep a worker from closing', async () => {
    const { url, stop } = await run([], { WORKER: '1' });
    await server.kill();
    await statusesAt(url);
    expect(await stop().finally(() => server.start())).toBe(0);
  });
});

describe('a failed start-up lets the process end', () => {
  const only = (name) =>
    ['redis', 'cache', 'queue'].flatMap((one) => (one === name ? `--nest.${one}.url=\${OTHER}` : []));

  it.each(['redis', 'cache', 'queue'])('when the password of nest.%s is wrong', async (name) => {
    const { message } = await run(only(name), { OTHER: server.url.replace(PASSWORD, 'wrong-one') }).catch(
      (error) => error,
    );
    expect(message).toMatch(/Failed: Cannot connect to 127.0.0.1:\d+, which nest.\w+.url names.*\n.*WRONGPASS/);
    expect(message).not.toMatch(/wrong-one|:6379/);
  });

  it.each([
    ['down', () => server.kill(), () => server.start()],
    ['frozen', () => server.signal('SIGSTOP'), () => server.signal('SIGCONT')],
  ])('when the server is %s', async (_, leave, comeBack) => {
    await leave();
    await expect(run([], { WORKER: '1' }).finally(comeBack)).rejects.toThrow('Failed: Cannot connect');
  });

  it('when a provider fails', () => expect(run([], { BROKEN: '1' })).rejects.toThrow('Failed: broken'));
});
