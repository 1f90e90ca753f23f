import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConditionalOnPackage, Environment } from 'nestjs-autoconfig';
import { boot, configuration, statuses } from '../support/application.js';
import { cli } from '../support/cli.js';
import { failureOf } from '../support/failure.js';
import { folder, write } from '../support/folder.js';
import { installed, project, starter } from '../support/packages.js';

const THROWS = { 'index.js': "throw new Error('loaded');" };
const checked = (name, check) => ({ nestAutoConfig: { configurations: [{ import: '.', name, ...check }] } });

const shop = () =>
  project(
    ['all', 'sms', 'fax', 'driver'],
    {
      ...installed(
        'all',
        { needs: ['mail'], nestAutoConfig: { defaults: './defaults.yml' } },
        { 'defaults.yml': 'mail.port: 25' },
      ),
      ...starter('mail', 'Mail', {}, {}, 'node_modules/all/'),
      ...starter('sms', 'Sms', checked('Sms', { onProperty: 'sms.url' })),
      ...starter('fax', 'Fax', checked('Fax', { onPackage: 'modem' }), THROWS),
      ...installed('driver'),
    },
    { type: 'module' },
  );

describe('nestjs-autoconfig index', () => {
  it('freezes discovery, and nothing else', async () => {
    const source = shop();
    expect(await cli(source, 'index')).toMatchObject({ code: 0, out: 'Wrote autoconfig.index.js\n' });
    const { index } = await import(join(source, 'autoconfig.index.js'));
    const options = { index, root: folder(), include: [configuration('Own', {}, ConditionalOnPackage('driver', '1'))] };

    const app = await boot(options);
    expect(statuses(app)).toEqual({ Fax: 'skipped', Mail: 'applied', Own: 'applied', Sms: 'skipped' });
    expect(app.get(Environment).origin('mail.port')).toBe('all/defaults.yml:1');
    const other = await boot({ ...options, properties: { 'sms.url': 'set' }, exclude: ['all'] });
    expect(statuses(other)).toMatchObject({ mail: 'excluded', Sms: 'applied' });
  });

  it.each([
    ['a.mts', 'load: () => import("sms")'],
    ['a.cjs', 'load: () => require("sms")'],
    ['a.cts', 'import * as starter0 from "sms";'],
  ])('writes literal imports to %s, with no path of this machine', async (file, line) => {
    const root = shop();
    await cli(root, `index --out ${file}`);
    const text = readFileSync(join(root, file), 'utf8');
    expect(text).toContain(line);
    expect(text).not.toMatch(new RegExp(`${root}|(\\(|from )"fax"`));
  });

  it('--check fails when the index is missing or stale', async () => {
    const root = shop();
    const codes = [await cli(root, 'index --check'), await cli(root, 'index'), await cli(root, 'index --check')];
    write(root, installed('driver', { version: '2.0.0' }));
    expect([...codes, await cli(root, 'index --check')].map(({ code }) => code)).toEqual([1, 0, 0, 1]);
  });

  it('does not overwrite a file of the user', async () => {
    const root = write(shop(), { 'main.ts': 'mine' });
    expect(await cli(root, 'index --out main.ts')).toMatchObject({
      code: 1,
      error: expect.stringContaining('main.ts exists'),
    });
  });

  it('an index of an unknown format version is refused', async () => {
    expect((await failureOf(boot({ root: folder(), index: { version: 2 } as any }))).code).toBe(
      'AUTOCONFIG_STALE_INDEX',
    );
  });
});

describe('the command line', () => {
  it.each([
    ['--help', 0, 'Exit codes'],
    ['index --help', 0, '--out <file>'],
    ['', 2, 'Usage'],
    ['indx', 2, 'use index'],
    ['index --chek', 2, 'use --check'],
    ['index --out', 2, '--out takes a file'],
    ['index', 2, 'There is no package.json'],
  ])('"%s" exits with %i', async (args, code, text) => {
    const result = await cli(folder(), args);
    expect(result.code).toBe(code);
    expect(code === 0 ? result.out : result.error).toContain(text);
  });
});
