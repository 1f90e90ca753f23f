import { join } from 'node:path';
import { program } from '../support/program.js';
import { serverProcess } from '../support/server-process.js';
import { eventually, get, mariadb, PASSWORD, postgres, type TestServer } from './servers.js';

const MIGRATION = `export class Memos1700000000000 {
  async up(runner) { await runner.query('CREATE TABLE memo (text VARCHAR(50) PRIMARY KEY)'); }
}`;
const SOURCE = `import { getRepositoryToken, TypeOrmModule } from '@nestjs/typeorm';
  import { EntitySchema } from 'typeorm';
  const Note = new EntitySchema({ name: 'memo', columns: { text: { type: 'varchar', primary: true } } });
  metadata.imports.push(TypeOrmModule.forFeature([Note]));
  route('add', ({ text }, notes) => notes.save({ text }), getRepositoryToken(Note));
  route('count', (_, notes) => notes.count(), getRepositoryToken(Note));`;
const MIGRATE = ['--nest.datasource.migrations.run=true', '--nest.datasource.migrations.locations=migrations/*.js'];

describe.each([
  ['PostgreSQL', postgres, 'pg'],
  ['MariaDB', mariadb, 'mysql2'],
])('%s', (_, start, driver) => {
  let server: TestServer;
  beforeAll(async () => void (server = await start()));
  afterAll(() => server.kill());
  const run = (args = [], source = '', DATABASE_URL = server.url) =>
    serverProcess(
      [
        program(['@nestjs/typeorm', 'typeorm', '@nestjs/terminus', driver], SOURCE + source, {
          'migrations/notes.js': MIGRATION,
        }),
        ...args,
      ],
      { DATABASE_URL },
    );

  it('gets no schema by default, and its tables from migrations', async () => {
    expect((await get(`${(await run()).url}/count`))[0]).toBe(500);
    const { url, stop } = await run(MIGRATE);
    await get(`${url}/add?text=hello`);
    expect([await get(`${url}/count`), await stop()]).toEqual([[200, '1'], 0]);
  });

  it('gives errors while it is killed, turns health down, and recovers', async () => {
    const { url, stop } = await run(MIGRATE);
    const statuses = () =>
      Promise.all(
        ['count', 'actuator/health', 'actuator/health/liveness'].map(async (path) => (await get(`${url}/${path}`))[0]),
      );
    expect(await statuses()).toEqual([200, 200, 200]);
    await server.kill();
    expect(await statuses()).toEqual([500, 503, 200]);
    await server.start();
    await eventually(async () => expect(await statuses()).toEqual([200, 200, 200]));
    expect(await stop()).toBe(0);
  });

  it('is waited for if it comes up late', async () => {
    await server.kill();
    const starting = run(['--nest.datasource.connect-timeout=60s']);
    await server.start();
    expect(await get(`${(await starting).url}/actuator/health`)).toEqual([200, { status: 'ok' }]);
  });

  it('takes a password apart from the URL, and never prints a wrong one', async () => {
    const bare = server.url.replace(`:${PASSWORD}`, '');
    expect(
      (await get(`${(await run([`--nest.datasource.password=${PASSWORD}`], '', bare)).url}/actuator/health`))[0],
    ).toBe(200);
    const { message } = await run([], '', server.url.replace(PASSWORD, 'wrong-one')).catch((error) => error);
    expect(message).toMatch(/Failed: Cannot connect to 127.0.0.1:\d+, which DATABASE_URL names/);
    expect(message).not.toContain('wrong-one');
  });

  it('that accepts connections but never answers fails the start-up, and the process ends', async () => {
    server.signal('SIGSTOP');
    await expect(
      run(['--nest.datasource.connect-timeout=500']).finally(() => server.signal('SIGCONT')),
    ).rejects.toThrow('Failed: Cannot connect');
  });

  it.each([
    ['a provider', "{ provide: 'BROKEN', useFactory: () => Promise.reject(new Error('broken')) }"],
    ['a hook', "{ provide: 'BROKEN', useValue: { onModuleInit: () => Promise.reject(new Error('broken')) } }"],
  ])('lets the process end when %s fails', async (_, provider) => {
    await expect(run([], `metadata.providers.push(${provider});`)).rejects.toThrow('Failed: broken');
  });

  if (driver === 'pg') {
    it('holds the notes of the sample once DATABASE_URL is set', async () => {
      const sample = () =>
        serverProcess([join(process.cwd(), 'sample/app/dist/main.js')], { DATABASE_URL: server.url });
      const first = await sample();
      await fetch(`${first.url}/notes`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: '{"text":"kept"}',
      });
      await first.stop();
      expect(await get(`${(await sample()).url}/notes`)).toEqual([200, [{ id: 1, text: 'kept' }]]);
    });
  }
});
