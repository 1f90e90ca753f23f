import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const SLOW = 600_000;
const STARTER = 'rate-limit-nestjs-starter';
const home = realpathSync(mkdtempSync(join(tmpdir(), 'new-starter-')));
const starter = join(home, 'work', STARTER);
const starterTarball = join(starter, `acme-${STARTER}-0.1.0.tgz`);
let library: string;

/** Runs a command as a user would, with none of the checkout's tools on the path. */
function run(cwd: string, command: string, ...args: string[]) {
  const PATH = process.env.PATH.split(':').filter((folder) => !folder.startsWith(resolve('node_modules')));
  const env = { ...process.env, PATH: PATH.join(':'), NO_COLOR: '1' };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  return { status, stdout, output: stdout + stderr };
}

function succeed(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, output } = run(cwd, command, ...args);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed in ${cwd}:\n${output}`);
  return stdout;
}

const install = (cwd: string, ...packages: string[]) =>
  succeed(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
const autoconfig = (cwd: string, ...args: string[]) =>
  succeed(cwd, join(cwd, 'node_modules/.bin/nestjs-autoconfig'), ...args);

function write(root: string, files: Record<string, string | object>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return root;
}

/** A minimal application that injects the starter's service, built to dist/. */
function application(type: string, nest: number) {
  const root = write(join(home, `${type}-application`), {
    'package.json': { name: 'shop', private: true, type },
    'tsconfig.json': {
      compilerOptions: {
        target: 'ES2023',
        module: 'nodenext',
        types: ['node'],
        strict: true,
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        skipLibCheck: true,
        rootDir: 'src',
        outDir: 'dist',
      },
    },
    'src/app.module.ts': `import { Injectable, Module } from '@nestjs/common';
      import { RateLimitService } from '@acme/${STARTER}';
      import { AutoConfigModule } from 'nestjs-autoconfig';

      @Injectable()
      export class Reception {
        constructor(readonly service: RateLimitService) {}
      }

      @Module({ imports: [AutoConfigModule.forRoot()], providers: [Reception] })
      export class AppModule {}`,
    'src/main.ts': `import { NestFactory } from '@nestjs/core';
      import { AppModule, Reception } from './app.module.js';

      void NestFactory.createApplicationContext(AppModule, { logger: ['error', 'warn'] }).then((app) =>
        console.log(app.get(Reception).service.greet('Nest')),
      );`,
  });
  const framework = [`@nestjs/common@${nest}`, `@nestjs/core@${nest}`, 'reflect-metadata', 'rxjs'];
  install(root, ...framework, 'typescript@6', '@types/node@20', library, starterTarball);
  succeed(root, process.execPath, 'node_modules/typescript/bin/tsc');
  return root;
}

beforeAll(() => {
  // The library is built already, and other tests are using that build.
  const name = succeed('.', 'npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', home);
  library = join(home, name.trim().split('\n').at(-1));
  const work = write(dirname(starter), { 'package.json': { name: 'work', private: true } });
  install(work, library);
  autoconfig(work, 'new', '@acme/rate-limit');
  // The new project must do without them.
  rmSync(join(work, 'node_modules'), { recursive: true });
  install(starter);
}, SLOW);

afterAll(() => rmSync(home, { recursive: true, force: true }), SLOW);

describe('a new starter', () => {
  it(
    'comes with current metadata',
    () => {
      expect(autoconfig(starter, 'metadata', '--check')).toContain('is up to date');
    },
    SLOW,
  );

  it(
    'passes its tests',
    () => {
      expect(succeed(starter, 'npm', 'test')).toMatch(/pass 5\n.*fail 0/);
    },
    SLOW,
  );

  it(
    'builds and packs both formats and its metadata, and nothing else',
    () => {
      succeed(starter, 'npm', 'pack');
      const files = succeed(starter, 'tar', '-tzf', starterTarball).trim().replaceAll('package/', '').split('\n');
      expect(files).toEqual(expect.arrayContaining(['dist/esm/index.js', 'dist/cjs/index.js', 'dist/cjs/index.d.ts']));
      expect(files.filter((file) => !file.startsWith('dist/')).sort()).toEqual([
        'README.md',
        'config-metadata.json',
        'package.json',
      ]);
    },
    SLOW,
  );
});

describe.each([
  ['module', 12],
  ['commonjs', 11],
])('in a %s application on Nest %i', (type, nest) => {
  let root: string;
  const start = (...args: string[]) => run(root, process.execPath, 'dist/main.js', ...args);
  beforeAll(() => void (root = application(type, nest)), SLOW);

  it('its service is injected', () => {
    expect(start()).toMatchObject({ status: 0, output: 'Hello, Nest!\n' });
    expect(start('--rate-limit.greeting=Welcome').output).toBe('Welcome, Nest!\n');
  });

  it(
    'init offers its properties',
    () => {
      autoconfig(root, 'init');
      expect(readFileSync(join(root, 'application.yml'), 'utf8')).toContain('# rate-limit.enabled: true');
    },
    SLOW,
  );

  it('switched off, it stops the start-up, and the error and why say how to switch it on', () => {
    write(root, { 'application.yml': 'rate-limit:\n  enabled: false\n' });
    const { status, output } = start();
    expect(status).toBe(1);
    expect(output).toMatch(/can't resolve dependencies of the Reception.*RateLimitService/s);
    for (const text of [
      output,
      autoconfig(root, 'why', 'RateLimitService'),
      autoconfig(root, 'why', 'RateLimitAutoConfiguration'),
    ]) {
      expect(text).toMatch(
        /RateLimitAutoConfiguration.*rate-limit.enabled is false \(application.yml:2\).*set rate-limit.enabled to true/s,
      );
    }
    write(root, { 'application.yml': 'rate-limit:\n  enabled: true\n' });
    expect(start().status).toBe(0);
  });
});

it(
  'a starter that a checkout made installs, passes its tests and builds',
  () => {
    succeed(home, process.execPath, resolve('dist/esm/cli/bin.js'), 'new', 'mail');
    const root = join(home, 'mail-nestjs-starter');
    install(root);
    expect(succeed(root, 'npm', 'test')).toMatch(/pass 5\n.*fail 0/);
    expect(succeed(root, 'npm', 'run', 'build')).toContain('Kept config-metadata.json');
  },
  SLOW,
);
