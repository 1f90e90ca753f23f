import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { contribute } from 'nestjs-autoconfig';
import { HEALTH_INDICATORS } from 'nestjs-autoconfig/starter';
import ts from 'typescript';
import { boot, statuses } from '../support/application.js';
import { failureOf } from '../support/failure.js';
import { realProject } from '../support/packages.js';
import { mariadb, PASSWORD } from './servers.js';

describe('the client starter in the docs of the starter kit', () => {
  const [, source] = /^```ts\n(.*?)^```/ms.exec(readFileSync('docs/starter-kit.md', 'utf8'));
  const compilerOptions = { target: ts.ScriptTarget.ES2023, experimentalDecorators: true };
  const root = realProject(['mysql2'], { 'reports.mjs': ts.transpile(source, compilerOptions) });
  let server;
  let starter;
  beforeAll(async () => {
    [server, starter] = [await mariadb(), await import(join(root, 'reports.mjs'))];
  });
  afterAll(() => server.kill());

  const url = () => server.url.replace('mariadb', 'mysql');
  const start = (reports, providers = []) =>
    boot({ root, include: [starter.ReportsAutoConfiguration], properties: { reports } }, { providers });

  it('connects, takes a customizer, is healthy, and closes its pool', async () => {
    const customizer = contribute(starter.REPORTS_CUSTOMIZERS, { useValue: (options) => (options.rowsAsArray = true) });
    const app = await start({ url: url() }, [customizer]);
    const pool = app.get(starter.REPORTS_POOL);
    expect((await pool.query('SELECT DATABASE()'))[0]).toEqual([['shop']]);
    await app.get(HEALTH_INDICATORS)[0].check();
    await app.close();
    await expect(pool.query('SELECT 1')).rejects.toThrow('closed');
  });

  it('names the property, and not the password, when the server refuses it', async () => {
    const { message } = await failureOf(start({ url: url().replace(PASSWORD, 'guessed') }));
    expect(message).toContain('the server refused the user name or the password: correct reports.url');
    expect(message).not.toContain('guessed');
  });

  it('does not connect in plain text when the URL asks for TLS', async () => {
    expect((await failureOf(start({ url: `${url()}?ssl=true` }))).fix).toContain('the server has no TLS');
  });

  it("backs off to the application's own pool, and when it is switched off", async () => {
    const own = await start({ url: url() }, [{ provide: starter.REPORTS_POOL, useValue: 'own' }]);
    expect(statuses(own).ReportsAutoConfiguration).toBe('skipped');
    expect(statuses(await start({ url: url(), enabled: false })).ReportsAutoConfiguration).toBe('skipped');
  });
});
