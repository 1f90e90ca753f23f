import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { folder, write } from '../support/folder.js';
import { serverProcess } from '../support/server-process.js';
import { run, type RunOptions } from './support/run.js';
import {
  addedDependencies,
  APPLICATION_YML,
  expectWorking,
  observed,
  observedInTests,
  overridden,
  shopSources,
  started,
  type Shop,
} from './support/shop.js';
import { nodeVersion, ownTool, REPOSITORY } from './support/tools.js';

const NEW = 'new shop --skip-git --skip-install --skip-skills --no-observe --no-interactive --package-manager npm';
const NEST = 'node_modules/.bin/nest';

/** The one edit that a user makes. */
function addOurImport(root: string, file: string) {
  const source = readFileSync(join(root, file), 'utf8');
  expect(source).toContain('imports: []');
  const edited = source.replace('imports: []', 'imports: [AutoConfigModule.forRoot()]');
  write(root, { [file]: `import { AutoConfigModule } from 'nestjs-autoconfig';\n${edited}` });
}

async function expectServing(root: string, main: string) {
  const preload = join(REPOSITORY, 'test/package/fixtures/loopback.cjs');
  const { url, stop } = await serverProcess(['--require', preload, main], {}, root);
  expect(await (await fetch(url)).text()).toBe('Hello World!');
  expect(await (await fetch(`${url}/dual`)).json()).toMatchObject({ greeting: 'hello from dual', clock: 'starter' });
  await stop();
}

describe.each([
  { template: 'esm', type: 'module' as const, bundler: 'rspack', tools: ['@rspack/core', '@swc/cli', '@swc/core'] },
  {
    template: 'cjs',
    type: 'commonjs' as const,
    bundler: 'webpack',
    tools: ['webpack', 'tsconfig-paths-webpack-plugin', 'fork-ts-checker-webpack-plugin', '@swc/cli', '@swc/core'],
  },
])('nest new --type $template', ({ template, type, bundler, tools }) => {
  const shop: Shop = { nest: 12, type, starters: ['esm', 'cjs', 'dual', 'aggregate'], config: true };
  let root: string;
  let options: RunOptions;

  /** Builds one entry of a bundle at a time. */
  async function expectWorkingBundle(config: (entryFile: string) => object, output: string, ...args: string[]) {
    for (const [entry, expected] of Object.entries({ start: started(shop), override: overridden(shop) })) {
      write(root, { 'bundle-cli.json': config(entry) });
      await run(root, [NEST, 'build', ...args, '--config', 'bundle-cli.json'], options);
      expect(existsSync(join(root, output, 'observe.js'))).toBe(false);
      expect(await observed(root, `node ${output}/${entry}.js`, options)).toEqual(expected);
    }
  }

  beforeAll(async () => {
    options = { node: await nodeVersion(24) };
    const parent = folder();
    await run(parent, [ownTool('nest'), ...NEW.split(' '), '--type', template], options);
    root = join(parent, 'shop');
    const added = Object.entries(addedDependencies(shop)).map(([name, spec]) => `${name}@${spec}`);
    await run(root, ['npm', 'install', ...added], options);
    addOurImport(root, 'src/app.module.ts');
    // Our probes go beside the generated files, and wrap the generated AppModule.
    const sources = shopSources(shop);
    delete sources['src/app.module.ts'];
    for (const name of type === 'commonjs' ? Object.keys(sources) : []) {
      sources[name] = String(sources[name]).replaceAll(".js';", "';");
    }
    write(root, { ...sources, 'application.yml': APPLICATION_YML });
  });

  it('builds with tsc, and serves its own route and that of a starter', async () => {
    await run(root, 'npm run build', options);
    await expectServing(root, 'dist/main');
    await expectWorking(shop, root, 'node dist', options);
  });

  it('passes its own tests, and ours', async () => {
    const inProject = { ...options, env: { TMPDIR: folder() } };
    expect(await observedInTests(root, 'npm test', inProject)).toEqual(overridden(shop));
    await run(root, 'npm run test:e2e', inProject);
  });

  describe('with other builders', () => {
    beforeAll(() => run(root, ['npm', 'install', '--save-dev', 'webpack-node-externals', ...tools], options));
    beforeEach(() => rmSync(join(root, 'dist'), { recursive: true, force: true }));

    it('builds with SWC', async () => {
      await run(root, `${NEST} build --builder swc`, options);
      await expectWorking(shop, root, 'node dist', options);
    });

    it(`builds with ${bundler}, and needs no index while packages stay external`, async () => {
      await expectWorkingBundle((entryFile) => ({ entryFile, compilerOptions: { builder: bundler } }), 'dist');
    });

    if (bundler === 'rspack') {
      it('becomes a monorepo', async () => {
        await run(root, `${NEST} generate app admin`, options);
        await run(root, `${NEST} build shop`, options);
        await expectServing(root, 'dist/apps/shop/main');

        const config = JSON.parse(readFileSync(join(root, 'nest-cli.json'), 'utf8'));
        expect(config.monorepo).toBe(true);
        const withEntry = (entryFile) => ({ ...config, projects: { shop: { ...config.projects.shop, entryFile } } });
        await expectWorkingBundle(withEntry, 'dist/apps/shop', 'shop');
      });
    }
  });
});
