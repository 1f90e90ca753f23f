import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { program } from '../support/program.js';
import { serverProcess } from '../support/server-process.js';
import { eventually, get, postgres } from './servers.js';

let server;
beforeAll(async () => (server = await postgres()));
afterAll(() => server.kill());

/** A block of docs/databases.md, as JavaScript. */
function example(name: string) {
  const [, code] = new RegExp(`^\`\`\`ts\\n// ${name}.ts\\n(.*?)^\`\`\``, 'ms').exec(
    readFileSync('docs/databases.md', 'utf8'),
  );
  return ts.transpile(code, { target: ts.ScriptTarget.ES2023 });
}

const SOURCE = `import pg from 'pg';
  import { sql } from 'drizzle-orm';
  import { Kysely } from 'kysely';
  import { PG_POOL_CUSTOMIZERS } from 'nestjs-autoconfig/integrations/pg-pool';
  import { DRIZZLE, drizzleProvider } from './drizzle.js';
  import { kyselyProvider } from './kysely.js';
  metadata.providers.push(drizzleProvider, kyselyProvider, contribute(PG_POOL_CUSTOMIZERS, { useValue: (options) => ({ ...options, application_name: 'shop' }) }));
  route('both', async (_, pool, drizzle, kysely) => {
    await pool.query('CREATE TABLE IF NOT EXISTS note (text text)');
    await drizzle.execute(sql\`INSERT INTO note VALUES (current_setting('application_name'))\`);
    return [await kysely.selectFrom('note').select('text').executeTakeFirst(), pool.options.max];
  }, pg.Pool, DRIZZLE, Kysely);`;

it('the pool serves Drizzle and Kysely as the docs show, is checked, recovers, and closes', async () => {
  const main = program(['pg', 'drizzle-orm', 'kysely', '@nestjs/terminus'], SOURCE, {
    'drizzle.js': example('drizzle'),
    'kysely.js': example('kysely'),
  });
  const { url, stop, output } = await serverProcess([main], {
    DATABASE_URL: server.url,
    NEST_DATASOURCE_POOL_MAX_SIZE: '3',
  });
  expect([await get(`${url}/both`), output().match(/WARN/)]).toEqual([[200, [{ text: 'shop' }, 3]], null]);
  await server.kill();
  await eventually(async () => expect((await get(`${url}/actuator/health`))[0]).toBe(503));
  await server.start();
  await eventually(async () => expect((await get(`${url}/both`))[0]).toBe(200));
  expect(await stop()).toBe(0);
});

it('there is no pool while nothing injects one', async () => {
  const { url } = await serverProcess([program(['pg'], '')], { DATABASE_URL: server.url });
  expect((await get(`${url}/report`))[1].PgPoolAutoConfiguration).toBe('skipped');
});
