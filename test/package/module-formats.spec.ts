import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder, write } from '../support/folder.js';
import { refusal, run } from './support/run.js';
import {
  compile,
  expectWorking,
  indexedAppModule,
  observed,
  observedFromElsewhere,
  shopProject,
  started,
  type Shop,
} from './support/shop.js';
import { nodeVersion } from './support/tools.js';

const starters: Shop['starters'] = ['esm', 'cjs', 'dual', 'aggregate'];
const copy = (root: string) => {
  const other = folder();
  cpSync(root, other, { recursive: true, verbatimSymlinks: true });
  return other;
};

describe.each<Shop>([
  { nest: 10, type: 'commonjs', starters, config: true },
  { nest: 11, type: 'commonjs', starters, config: true },
  { nest: 11, type: 'module', starters, config: true },
  { nest: 12, type: 'commonjs', starters, config: true },
  { nest: 12, type: 'module', starters, config: true },
])('a $type application on Nest $nest, with npm and tsc', (shop) => {
  let root: string;
  beforeAll(async () => {
    root = folder(shopProject(shop));
    await run(root, 'npm install');
    await compile(root);
  });

  it.each([20, 22, 24])('uses starters of every format on Node.js %i', async (major) => {
    await expectWorking(shop, root, 'node dist', { node: await nodeVersion(major) });
  });

  it('shares services with the copy of the library that a starter of the other format loads', async () => {
    const { otherCopies } = await observed(root, 'node dist/start.js');
    expect(otherCopies).toEqual([shop.type === 'module' ? 'cjs' : 'esm']);
  });

  if (shop.nest === 12) {
    it('works through the index', async () => {
      const indexed = write(copy(root), { 'src/app.module.ts': indexedAppModule() });
      await run(indexed, 'npm exec --no nestjs-autoconfig index');
      await compile(indexed);
      // With nothing left to discover, only the index can name the starters.
      await expectWorking(shop, write(indexed, { 'package.json': { name: 'shop', type: shop.type } }));
    });

    it(`${shop.type === 'module' ? 'loads' : 'explains that it cannot load'} a starter with top-level await`, async () => {
      const waiting = copy(root);
      appendFileSync(join(waiting, 'node_modules/@acme/inner-starter/index.mjs'), 'await null;');
      const manifest = join(waiting, 'node_modules/@acme/inner-starter/package.json');
      writeFileSync(
        manifest,
        JSON.stringify({ ...JSON.parse(readFileSync(manifest, 'utf8')), exports: './index.mjs' }),
      );
      if (shop.type === 'module') await expectWorking(shop, waiting);
      else expect(await refusal(waiting, 'node dist/start.js')).toContain('Fix: it uses top-level await');
    });

    it('starts from a production install, in another working directory', async () => {
      const production = copy(root);
      await run(production, 'npm ci --omit=dev');
      const elsewhere = folder({ 'package.json': { name: 'other' }, 'application.yml': 'shop.mode: closed' });
      expect(await observedFromElsewhere(elsewhere, ['node', join(production, 'dist/start')])).toEqual(started(shop));
      expect(await refusal(production, 'node dist/override.js')).toContain('@nestjs/testing');
    });
  }
});

describe.each<Shop>([
  { nest: 11, type: 'commonjs', starters: ['dual', 'nested'] },
  { nest: 12, type: 'module', starters: ['dual', 'nested'] },
])('second copies in a $type application on Nest $nest', (shop) => {
  let root: string;
  const nest = (base: string, name: string, owner: string) => {
    const target = join(base, 'node_modules', owner, 'node_modules', name);
    cpSync(join(base, 'node_modules', name), target, { recursive: true });
    return target;
  };
  beforeAll(async () => {
    root = folder(shopProject(shop));
    await run(root, 'npm install');
    await compile(root);
  });

  it('a starter that has its own copy of the library works', async () => {
    nest(root, 'nestjs-autoconfig', '@acme/nested-starter');
    await expectWorking(shop, root);
    expect((await observed(root, 'node dist/start.js')).otherCopies).toEqual(['nested']);
  });

  it('two copies of @nestjs/core are an error that gives both paths', async () => {
    const doubled = join(folder(), 'my shop (2)');
    cpSync(root, doubled, { recursive: true });
    const second = nest(doubled, '@nestjs/core', 'nestjs-autoconfig');
    write(doubled, { 'dist/installed.js': shop.type === 'module' ? NO_IMPORTS.module : NO_IMPORTS.commonjs });
    const output = await refusal(doubled, 'node dist/start.js');
    expect(output).toContain('there are two copies of @nestjs/core [AUTOCONFIG_HOOK_DID_NOT_RUN]');
    expect(output).toContain(`the application runs on ${join(doubled, 'node_modules/@nestjs/core')}\n`);
    expect(output).toContain(`nestjs-autoconfig uses ${second}\n`);
  });
});

/** The nested starter's copy of the library would hook into the application's Nest, and so mend the fault. */
const NO_IMPORTS = {
  module: 'export const starters = {}, ConfigService = undefined;',
  commonjs: 'exports.starters = {};',
};
