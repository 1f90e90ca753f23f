import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { folder, write } from '../support/folder.js';
import { refusal, run } from './support/run.js';
import {
  APPLICATION_YML,
  indexedAppModule,
  observed,
  overridden,
  shopProject,
  started,
  type Shop,
} from './support/shop.js';
import { tool } from './support/tools.js';

/** Nest loads these only on demand, and the shop has none of them. */
const OPTIONAL = ['@nestjs/microservices', '@nestjs/websockets', '@nestjs/platform-express', 'class-transformer'];
const REQUIRE = "import { createRequire as r } from 'node:module'; const require = r(import.meta.url);";
const SETTINGS = { SHOP_MODE: 'open', SHOP_PORTS: '80,443', SHOP_POOL_SIZE: '4', SHOP_POOL_IDLE: '2s' };

describe.each<Shop>([
  { nest: 11, type: 'commonjs', starters: ['esm', 'cjs', 'dual', 'aggregate'], config: true },
  { nest: 12, type: 'module', starters: ['esm', 'cjs', 'dual', 'aggregate'], config: true },
])('one minified esbuild file, of a $type application on Nest $nest', (shop) => {
  const file = shop.type === 'module' ? 'main.mjs' : 'main.cjs';
  let root: string;
  let appModule: string;

  /** Gives a folder that holds the bundle and nothing else. */
  async function bundle(entry: string, source: string) {
    const alone = folder();
    await run(write(root, { 'src/app.module.ts': source }), [
      await tool('esbuild', 'esbuild'),
      ...[`src/${entry}.ts`, '--bundle', '--minify', '--platform=node', `--outfile=${join(alone, file)}`],
      ...OPTIONAL.map((name) => `--external:${name}`),
      ...(shop.type === 'module' ? ['--format=esm', `--banner:js=${REQUIRE}`] : []),
    ]);
    expect(readdirSync(alone)).toEqual([file]);
    return alone;
  }

  beforeAll(async () => {
    const files = shopProject(shop);
    appModule = String(files['src/app.module.ts']);
    root = folder(files);
    await run(root, 'npm install');
    await run(root, 'node_modules/.bin/nestjs-autoconfig index');
  });

  it('runs with the index, and with no node_modules or package.json', async () => {
    const alone = await bundle('start', indexedAppModule());
    expect(await observed(alone, ['node', file], { env: SETTINGS })).toEqual(started(shop));

    // Properties are still read at each start, and a configuration still answers to its name.
    write(alone, { 'application.yml': 'nest.autoconfig.exclude: InnerAutoConfiguration' });
    const fewer = { ...shop, starters: shop.starters.filter((id) => id !== 'aggregate') };
    expect(await observed(alone, ['node', file], { env: SETTINGS })).toEqual(started(fewer));
  });

  it('reads its own files when it is started from elsewhere, or by the runtime of AWS Lambda', async () => {
    const alone = write(await bundle('start', indexedAppModule()), { 'application.yml': APPLICATION_YML });
    const runtime = folder({ 'index.mjs': `await import(process.cwd() + '/${file}');` });
    expect(await observed(runtime, ['node', join(alone, file)])).toEqual(started(shop));
    const env = { LAMBDA_RUNTIME_DIR: runtime };
    expect(await observed(alone, ['node', join(runtime, 'index.mjs')], { env })).toEqual(started(shop));
  });

  it('takes overrideProvider', async () => {
    const alone = await bundle('override', indexedAppModule());
    expect(await observed(alone, ['node', file], { env: SETTINGS })).toEqual(overridden(shop));
  });

  it('says what to run when it has no index', async () => {
    const alone = await bundle('start', appModule);
    const output = await refusal(alone, ['node', file]);
    expect(output).toContain('Starters cannot be discovered from inside a bundle [AUTOCONFIG_INDEX_NEEDED]');
    expect(output).toContain('Fix: run `npx nestjs-autoconfig index`');
  });
});
