import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../support/cli.js';
import { write } from '../support/folder.js';
import { realProject } from '../support/packages.js';

const appModule = (start = '', imports = '') => `import { Module } from '@nestjs/common';
  import { AutoConfigModule } from 'nestjs-autoconfig';
  ${start}
  export class AppModule {}
  Module({ imports: [AutoConfigModule.forRoot(), ${imports}] })(AppModule);`;
const NEEDS_REGION = `if (!process.env.REGION) throw new Error('REGION is not set');
  console.log('The region is ' + process.env.REGION);`;

/** The entry file only has to be read, so it fails if it is run. */
const application = (main: string, files = {}) =>
  realProject(['@nestjs/config', '@nestjs/jwt', 'dotenv-expand'], {
    'dist/app.module.js': appModule(NEEDS_REGION),
    'dist/main.js': `${main}\nthrow new Error('main.js was run');\nawait import('./app.module.js');`,
    '.env': 'REGION=eu\n',
    'env/.env.local': 'REGION=local\n',
    ...files,
  });

describe('where main.js loads variables before the root module', () => {
  it.each(['report', 'why JwtService', 'check', 'lock'])('%s works', async (command) => {
    expect(await cli(application("import 'dotenv/config';"), command)).toMatchObject({
      code: 0,
      error: expect.stringContaining('Loaded .env, as dist/main.js does.\nThe region is eu'),
    });
  });

  it.each([
    ['process.loadEnvFile();', 'eu'],
    ["process.loadEnvFile('env/.env.local');", 'local'],
    ['const dotenv_1 = require("dotenv"); (0, dotenv_1.config)({ quiet: true });', 'eu'],
    ["import { config as load } from 'dotenv'; load({ path: ['.env.gone', 'env/.env.local', '.env'] });", 'local'],
    ["require('dotenv').config({ path: (0, path_1.join)(__dirname, '..', 'env', '.env.local') });", 'local'],
    ["require('./setup');", 'eu', { 'dist/setup/index.js': "require('dotenv').config();" }],
    ["require('dotenv-expand').expand(require('dotenv').config());", 'eu-1', { '.env': 'AREA=eu\nREGION=${AREA}-1\n' }],
  ] as [string, string, object?][])('follows %s', async (...[main, region, files]) => {
    expect((await cli(application(main, files), 'report')).error).toContain(`The region is ${region}\n`);
  });

  it.each([
    ['', 'shell'],
    ['{ override: true }', 'eu'],
  ])('a variable that is set meets config(%s)', async (options, region) => {
    const root = application(`import dotenv from 'dotenv'; dotenv.config(${options});`);
    expect((await cli(root, 'report', { REGION: 'shell' })).error).toContain(`The region is ${region}\n`);
  });

  it.each(["require('dotenv').config({ path: `env/.env.${process.env.STAGE}` });", "import 'dotenv-flow/config';"])(
    'asks for --dotenv rather than guess at %s',
    async (main) => {
      const root = application(main);
      expect(await cli(root, 'report')).toMatchObject({ code: 1, error: expect.stringContaining('cannot tell which') });
      expect(await cli(root, 'report --dotenv env/.env.local --dotenv .env')).toMatchObject({
        code: 0,
        error: 'The region is local\n',
      });
    },
  );

  it.each([
    [
      'by a module that loads without it',
      '',
      "...(process.env.REGION ? [ConfigModule.forFeature(() => ({ 'nest.jwt.secret': 's' }))] : [])",
    ],
    ['by a load factory', NEEDS_REGION, "ConfigModule.forFeature(() => ({ 'nest.jwt.secret': process.env.REGION }))"],
    [
      'by validate',
      '',
      `ConfigModule.forRoot({ ignoreEnvFile: true, validate(all) { if (!all.REGION) throw new Error('no REGION'); return { 'NEST_JWT_SECRET': 's' }; } })`,
    ],
  ])('the lock file does not depend on .env when it is read %s', async (_, start, imports) => {
    const root = application("import 'dotenv/config';", {
      'dist/app.module.js': appModule(`import { ConfigModule } from '@nestjs/config'; ${start}`, imports),
    });
    expect((await cli(root, 'report')).out).toContain('JwtAutoConfiguration applied');
    expect((await cli(root, 'lock')).code).toBe(0);
    expect(readFileSync(join(root, 'autoconfig.lock.json'), 'utf8')).not.toContain('Jwt');
  });
});

describe('a root module that cannot be loaded', () => {
  const fixOf = async (root, args = 'report') => /Fix: (.*)/.exec((await cli(root, args)).error)[1];

  it('fails as the application would if nothing loads .env, and is not blamed on the build', async () => {
    const fix = await fixOf(application("// import 'dotenv/config';"));
    expect(fix).toContain('--dotenv');
    expect(fix).not.toContain('build');
  });

  it('is blamed on the build if a source file is newer', async () => {
    const root = application('', { 'src/app.module.ts': '' });
    for (const file of ['app.module', 'main']) utimesSync(join(root, `dist/${file}.js`), 1000, 1000);
    expect(await fixOf(root)).toContain('build the application again, as src/app.module.ts has changed');
  });

  it.each([
    ["import 'left-out';", /^install left-out/],
    ["import './gone.js';", /^correct that import/],
  ])('says what to do about %s', async (source, fix) => {
    expect(await fixOf(application('', { 'dist/app.module.js': source }))).toMatch(fix);
  });

  it('is asked for by name if there is a build without it', async () => {
    const root = realProject([]);
    expect(await fixOf(root)).toMatch(/^build the application/);
    expect(await fixOf(write(root, { 'dist/main.js': '' }))).toMatch(/^name the compiled root module with --module/);
  });

  it('refuses a --dotenv that names no file', async () => {
    expect(await fixOf(application(''), 'report --dotenv gone')).toBe('correct the path after --dotenv');
  });
});
