import { join } from 'node:path';
import { jest } from '@jest/globals';
import { ConfigModule } from '@nestjs/config';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import { boot } from '../support/application.js';
import { environmentOf } from '../support/environment.js';
import { failureOf } from '../support/failure.js';
import { captureLogs } from '../support/logs.js';
import { project } from '../support/packages.js';
import { withArguments } from '../support/process.js';

const logs = captureLogs();

describe('the line about files and profiles', () => {
  it('lists the files that were read, highest first', async () => {
    const root = project([], {
      '.env': 'A=hunter2',
      'application.yml': 'nest.config.import: configtree:secrets/\n---\na: 1',
      'config/application-live.properties': 'a=2',
      'application-eu.yml': '',
      'application-other.yml': 'a: 3',
      'secrets/b': 'hunter2',
    });
    await boot({ root, profiles: ['live', 'eu'] });
    expect(logs.log).toEqual([
      `Configuration files read from ${root}: .env, config/application-live.properties, application.yml, secrets/, application-eu.yml. Active profiles: live, eu.`,
    ]);
  });

  it('says so when there are none', async () => {
    const root = project([]);
    await boot({ root, profiles: [] });
    expect(logs.log).toEqual([
      `Configuration files read from ${root}: none. Active profiles: none, falling back to default.`,
    ]);
  });

  it('says who reads .env', async () => {
    const imports = [ConfigModule.forRoot({ ignoreEnvFile: true })];
    await boot({ root: project([], { '.env': 'A=1' }) }, { imports });
    expect(logs.log).toEqual([expect.stringContaining(': none (.env is left to ConfigModule).')]);
  });

  it('is logged by a start-up that then fails', async () => {
    await failureOf(boot({ root: project([], { 'application.yml': 'nest.config: { strict: true, nmae: a }' }) }));
    expect(logs.log).toEqual([expect.stringContaining(': application.yml.')]);
  });

  it('is not logged by loadEnvironment or the test runner', async () => {
    await environmentOf({ files: { 'application.yml': 'a: 1' } });
    await new AutoConfigRunner().run(() => undefined);
    expect(logs.log).toEqual([]);
  });
});

describe('files in the working directory', () => {
  /** Starts `dist/main.js` from the project's folder, after a build that wrote a package.json into `dist`. */
  async function startBuild(files, options = {}) {
    const folder = project([], { 'dist/package.json': { name: 'shop' }, 'dist/main.js': '', ...files });
    jest.spyOn(process, 'cwd').mockReturnValue(folder);
    await withArguments([], () => boot({ profiles: ['live'], ...options }), join(folder, 'dist/main.js'));
    return folder;
  }

  it('are named in a warning when the root is elsewhere', async () => {
    const folder = await startBuild({
      '.env': 'A=1',
      'application.yml': 'a: 1',
      'application-other.yml': 'a: 1',
      'config/application-live.json': {},
    });
    expect(logs.warn).toEqual([
      expect.stringContaining(
        `.env, application.yml, config/application-live.json in the working directory, ${folder}, are not read. The application's root is ${join(folder, 'dist')}`,
      ),
    ]);
    expect(logs.warn[0]).toContain('forRoot({ root })');
  });

  it('are named when the root holds a stale copy', async () => {
    await startBuild({ 'application.yml': 'a: 2', 'dist/application.yml': 'a: 1' });
    expect(logs.warn).toEqual([expect.stringMatching(/^application.yml in the working directory/)]);
  });

  it.each([
    ['there are none', { 'notes.yml': 'a: 1' }, {}],
    ['the build copied them', { 'application.yml': 'a: 1', 'dist/application.yml': 'a: 1' }, {}],
    ['they are read', { 'application.yml': 'a: 1' }, { properties: { 'nest.config.additional-location': '../' } }],
    ['the root is found there', { 'application.yml': 'a: 1', 'dist/package.json': { type: 'module' } }, {}],
  ])('give no warning when %s', async (_, files, options) => {
    await startBuild(files, options);
    expect(logs.warn).toEqual([]);
  });

  it('give no warning when the root option names another folder', async () => {
    await startBuild({ 'application.yml': 'a: 1' }, { root: project([]) });
    expect(logs.warn).toEqual([]);
  });
});
