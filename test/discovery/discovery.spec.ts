import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { AutoConfigModule, ConditionalOnPackage, Environment } from 'nestjs-autoconfig';
import { boot, configuration, moduleOf, reported, start, statuses } from '../support/application.js';
import { folder } from '../support/folder.js';
import { captureLogs } from '../support/logs.js';
import { configurationSource, installed, project, starter } from '../support/packages.js';
import { withArguments } from '../support/process.js';

const logs = captureLogs();
const THROWS = { 'index.js': "throw new Error('loaded');" };
const two = () => project(['mail', 'sms'], { ...starter('mail', 'Mail'), ...starter('sms', 'Sms') });

describe('discovery', () => {
  it('applies the starters among dependencies and optional dependencies', async () => {
    const files = { ...starter('@acme/mail', 'Mail'), ...starter('sms', 'Sms') };
    const app = await boot({
      root: project(['@acme/mail'], files, { optionalDependencies: { sms: '*', absent: '*' } }),
    });
    expect([app.get('Mail'), app.get('Sms')]).toEqual(['Mail', 'Sms']);
    expect(reported(app, 'Mail').package).toBe('@acme/mail');
    expect(logs.warn).toEqual([]);
  });

  it('descends through starters, and through nothing else', async () => {
    const root = project(['all', 'plain'], {
      ...installed('all', { needs: ['mail'], nestAutoConfig: {} }),
      ...starter('mail', 'Mail', { needs: ['all'] }, {}, 'node_modules/all/'),
      ...installed('plain', { needs: ['sneaky'] }),
      ...starter('sneaky', 'Sneaky', {}, THROWS),
    });
    expect(statuses(await boot({ root }))).toEqual({ Mail: 'applied' });
  });

  it('gives the same result in any order of dependencies', async () => {
    const rival = (name, type) => starter(name, type, {}, { 'index.js': configurationSource(type, 'WINNER') });
    for (const needs of [
      ['a', 'b'],
      ['b', 'a'],
    ]) {
      expect(
        (await boot({ root: project(needs, { ...rival('a', 'Zulu'), ...rival('b', 'Alpha') }) })).get('WINNER'),
      ).toBe('Alpha');
    }
  });

  it('follows links, as pnpm and workspaces make them', async () => {
    const store = folder({ ...installed('all', { needs: ['mail'], nestAutoConfig: {} }), ...starter('mail', 'Mail') });
    const root = project(['all']);
    mkdirSync(join(root, 'node_modules'));
    symlinkSync(join(store, 'node_modules/all'), join(root, 'node_modules/all'));
    expect(statuses(await boot({ root }))).toEqual({ Mail: 'applied' });
  });

  it('counts devDependencies only when asked to', async () => {
    const root = project([], starter('mail', 'Mail'), { devDependencies: { mail: '*' } });
    expect(statuses(await boot({ root }))).toEqual({});
    expect(statuses(await boot({ root, properties: { 'nest.autoconfig.dev-dependencies': true } }))).toEqual({
      Mail: 'applied',
    });
  });

  it('lets conditions see the dependencies of starters, but no package that is only hoisted', async () => {
    const root = project(['all'], {
      ...installed('all', { needs: ['driver'], nestAutoConfig: {} }),
      ...installed('driver'),
      ...installed('hoisted'),
    });
    const include = ['driver', 'hoisted'].map((name) => configuration(name, {}, ConditionalOnPackage(name)));
    expect(statuses(await boot({ root, include }))).toEqual({ driver: 'applied', hoisted: 'skipped' });
  });

  it('loads files of a package that has no exports', async () => {
    const manifest = { main: 'lib/main.js', nestAutoConfig: { configurations: ['.', './lib/extra'] } };
    const files = { 'lib/main.js': configurationSource('Main'), 'lib/extra.js': configurationSource('Extra') };
    expect(statuses(await boot({ root: project(['old'], installed('old', manifest, files)) }))).toEqual({
      Extra: 'applied',
      Main: 'applied',
    });
  });

  it('loads an entry only once the checks of the manifest hold', async () => {
    const entry = { import: './redis', name: 'MailRedis', onPackage: ['ioredis'], onProperty: 'mail.redis.url' };
    const json = { exports: { './redis': './index.js' }, nestAutoConfig: { configurations: [entry] } };
    const at = (needs, files) =>
      project(['mail', ...needs], { ...starter('mail', 'MailRedis', json, files), ...installed('ioredis') });
    const properties = { 'mail.redis.url': 'set' };
    expect(reported(await boot({ root: at([], THROWS), properties }), 'MailRedis').conditions).toMatchObject([
      { matched: false },
    ]);
    expect(reported(await boot({ root: at(['ioredis'], THROWS) }), 'MailRedis').conditions).toMatchObject([
      { matched: true },
      { matched: false },
    ]);
    expect(statuses(await boot({ root: at(['ioredis'], {}), properties }))).toEqual({ MailRedis: 'applied' });
  });

  it("ranks a starter's defaults below everything else", async () => {
    const json = { nestAutoConfig: { configurations: ['.'], defaults: './defaults.yml' } };
    const root = project(
      ['mail'],
      starter('mail', 'Mail', json, { 'defaults.yml': 'mail:\n  host: starter\n  port: 25\n' }),
    );
    const environment = (await boot({ root, defaults: { 'mail.host': 'option' } })).get(Environment);
    expect([environment.get('mail.host'), environment.get('mail.port'), environment.origin('mail.port')]).toEqual([
      'option',
      '25',
      'mail/defaults.yml:3',
    ]);
  });

  it('finds the root above the entry script, past the package.json of a build', async () => {
    const root = project(['mail'], {
      ...starter('mail', 'Mail'),
      'dist/package.json': { type: 'module' },
      'dist/main.js': '',
    });
    const module = moduleOf('AppModule', { imports: [AutoConfigModule.forRoot()] });
    expect(statuses(await withArguments([], () => start(module), join(root, 'dist/main')))).toEqual({
      Mail: 'applied',
    });
  });

  it('warns of a dependency that is not installed', async () => {
    await boot({ root: project(['mail']) });
    expect(logs.warn).toEqual([expect.stringContaining('shop depends on mail, which is not installed')]);
  });
});

describe('switching off', () => {
  it.each([
    [{ exclude: ['Sms'] }, { Mail: 'applied', Sms: 'excluded' }],
    [{ exclude: ['sms'] }, { Mail: 'applied', sms: 'excluded' }],
    [
      { exclude: ['Mail'], properties: { 'nest.autoconfig.exclude': 'Sms' } },
      { Mail: 'excluded', Sms: 'excluded' },
    ],
    [{ allow: ['mail'] }, { Mail: 'applied', sms: 'excluded' }],
    [{ discover: false }, {}],
    [{ properties: { 'nest.autoconfig.enabled': false }, include: [configuration('Own')] }, { Own: 'excluded' }],
  ])('%j', async (options, expected) => {
    expect(statuses(await boot({ root: two(), ...options }))).toEqual(expected);
    expect(logs.warn).toEqual([]);
  });

  it('by class', async () => {
    const own = configuration('Own');
    expect(statuses(await boot({ include: [own], exclude: [own] }))).toEqual({ Own: 'excluded' });
  });

  it('never loads what is excluded by package, or by a name in the manifest', async () => {
    const named = { nestAutoConfig: { configurations: [{ import: '.', name: 'Sms' }] } };
    const root = project(['mail', 'sms', 'bad'], {
      ...starter('mail', 'Mail', {}, THROWS),
      ...starter('sms', 'Sms', named, THROWS),
      ...installed('bad', { nestAutoConfig: 7 }),
    });
    expect(statuses(await boot({ root, exclude: ['mail', 'Sms', 'bad'] }))).toEqual({
      mail: 'excluded',
      Sms: 'excluded',
      bad: 'excluded',
    });
  });

  it('excludes with an aggregate what only it brought', async () => {
    const files = {
      ...installed('all', { needs: ['mail', 'sms'], nestAutoConfig: {} }),
      ...starter('mail', 'Mail'),
      ...starter('sms', 'Sms'),
    };
    expect(statuses(await boot({ root: project(['all', 'sms'], files), exclude: ['all'] }))).toEqual({
      mail: 'excluded',
      Sms: 'applied',
    });
  });

  it('suggests the nearest name for an unknown one', async () => {
    await boot({ root: two(), exclude: ['Maill'] });
    expect(logs.warn).toEqual([expect.stringMatching(/Maill, named by the exclude option.*Did you mean Mail\?/)]);
  });
});
