import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { folder, write } from '../support/folder.js';
import { refusal, run } from './support/run.js';
import { observedInTests, overridden, shopProject, type Shop } from './support/shop.js';
import { nodeVersion, REPOSITORY, SHARED } from './support/tools.js';

const JEST = { jest: '30', 'ts-jest': '29', typescript: '6' };
const moduleNameMapper = { '^(\\.{1,2}/.*)\\.js$': '$1' };

describe('Jest in CommonJS mode, on Nest 11', () => {
  const shop: Shop = { nest: 11, type: 'commonjs', starters: ['cjs', 'dual', 'aggregate'], config: true };
  let root: string;
  beforeAll(async () => {
    const jest = { transform: { '\\.ts$': 'ts-jest' }, moduleNameMapper, cacheDirectory: '<rootDir>/.cache' };
    root = folder(shopProject(shop, { devDependencies: JEST, jest }));
    await run(root, 'npm install');
  });

  it.each([20, 22, 24])('works on Node.js %i with no flag', async (major) => {
    const node = await nodeVersion(major);
    expect(await observedInTests(root, 'node_modules/.bin/jest', { node })).toEqual(overridden(shop));
  });

  it('says what to do about a starter that is an ES module only', async () => {
    await run(root, ['npm', 'install', join(SHARED, 'esm.tgz')]);
    const output = await refusal(root, 'node_modules/.bin/jest', { node: await nodeVersion(20) });
    expect(output).toMatch(/@acme\/esm-starter.*AUTOCONFIG_STARTER_LOAD_FAILED/);
    expect(output).toMatch(/Fix: .*Node.js 24.9 or later with NODE_OPTIONS=--experimental-vm-modules/);

    const command = 'node --experimental-vm-modules node_modules/jest/bin/jest.js';
    const { starters } = await observedInTests(root, command, { node: await nodeVersion(24) });
    expect(starters.esm).toMatchObject({ greeting: 'hello from esm', environment: true });
  });
});

describe('Jest in ESM mode, on Nest 12', () => {
  const shop: Shop = { nest: 12, type: 'module', starters: ['esm', 'dual', 'aggregate'], config: true };
  const command = 'node --experimental-vm-modules node_modules/jest/bin/jest.js';
  let root: string;
  beforeAll(async () => {
    const jest = {
      transform: { '\\.ts$': ['ts-jest', { useESM: true }] },
      extensionsToTreatAsEsm: ['.ts'],
      moduleNameMapper,
      cacheDirectory: '<rootDir>/.cache',
    };
    root = folder(shopProject(shop, { devDependencies: JEST, jest }));
    await run(root, 'npm install');
  });

  it.each([20, 22, 24])('works on Node.js %i', async (major) => {
    expect(await observedInTests(root, command, { node: await nodeVersion(major) })).toEqual(overridden(shop));
  });
});

describe.each([
  { vitest: 3, vite: 7 },
  { vitest: 4, vite: 8 },
  { vitest: 5, vite: 8 },
])('Vitest $vitest, with linked workspace starters', ({ vitest, vite }) => {
  const shop: Shop = { nest: 12, type: 'module', starters: ['esm', 'dual', 'cjs', 'aggregate'], config: true };
  let root: string;
  const observedWith = async (test: object) => {
    write(root, { 'vitest.config.js': `export default ${JSON.stringify({ test: { globals: true, ...test } })};` });
    return observedInTests(root, 'node_modules/.bin/vitest run', { node: await nodeVersion(24) });
  };
  beforeAll(async () => {
    const dependencies = { '@acme/esm-starter': '*', '@acme/dual-starter': '*' };
    const devDependencies = { vitest: String(vitest), vite: String(vite), '@types/node': '24' };
    root = folder(shopProject(shop, { workspaces: ['starters/*'], dependencies, devDependencies }));
    for (const id of ['esm', 'dual']) cpSync(join(SHARED, id), join(root, 'starters', id), { recursive: true });
    await run(root, 'npm install', { node: await nodeVersion(24) });
  });

  it.each([
    ['no setting', {}],
    ['the threads pool', { pool: 'threads' }],
    ['the starters external', { server: { deps: { external: ['esm', 'dual'] } } }],
    ['the library inlined', { server: { deps: { inline: ['nestjs-autoconfig'] } } }],
  ])('works with %s', async (_, test) => {
    expect(await observedWith(test)).toEqual(overridden(shop));
  });

  if (vite >= 8) {
    it('works with a starter that exports its TypeScript source', async () => {
      const starter = join(root, 'starters/esm');
      const source = readFileSync(join(REPOSITORY, 'test/package/fixtures/starter/index.ts'), 'utf8');
      write(starter, {
        'package.json': {
          ...JSON.parse(readFileSync(join(starter, 'package.json'), 'utf8')),
          exports: './src/index.ts',
        },
        'tsconfig.json': readFileSync(join(root, 'tsconfig.json')),
        'src/index.ts': source.replaceAll('example', 'esm').replaceAll('Example', 'Esm'),
      });
      // Vitest 5 remembers where an import led, even after the package has changed its exports.
      rmSync(join(root, 'node_modules/.vitest-cache'), { recursive: true, force: true });
      expect(await observedWith({})).toEqual(overridden(shop));
    });
  }
});
