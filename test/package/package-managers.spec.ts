import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { folder, write, type Files } from '../support/folder.js';
import { run } from './support/run.js';
import {
  compile,
  expectWorking,
  observedFromElsewhere,
  indexedAppModule,
  shopProject,
  type Shop,
} from './support/shop.js';
import { pnpmInstall, yarnInstall } from './support/package-managers.js';
import { nodeVersion } from './support/tools.js';

const starters: Shop['starters'] = ['esm', 'cjs', 'dual', 'aggregate'];
const under = (prefix: string, files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${prefix}/${name}`, content]));

describe.each<Shop>([
  { nest: 11, type: 'commonjs', starters, config: true },
  { nest: 12, type: 'module', starters, config: true },
])('pnpm, with a $type application on Nest $nest', (shop) => {
  let root: string;
  beforeAll(async () => {
    root = folder(shopProject(shop));
    await pnpmInstall(root);
  });

  it('finds a starter that the application itself cannot import', async () => {
    expect(existsSync(join(root, 'node_modules/@acme/inner-starter'))).toBe(false);
    await compile(root);
    await expectWorking(shop, root);
  });

  it('works through the index', async () => {
    await run(write(root, { 'src/app.module.ts': indexedAppModule() }), 'node_modules/.bin/nestjs-autoconfig index');
    await compile(root);
    await expectWorking(shop, root);
  });
});

describe.each<Shop>([
  // On Node.js 20, the application's own require() of an ES module would bypass Yarn's loader.
  { nest: 11, type: 'commonjs', starters: ['cjs', 'dual', 'aggregate'], config: true },
  { nest: 12, type: 'module', starters, config: true },
])("Yarn Plug'n'Play, with a $type application on Nest $nest", (shop) => {
  let root: string;
  let yarn: string;
  beforeAll(async () => {
    root = folder(shopProject(shop));
    yarn = await yarnInstall(root);
    await compile(root, '--noCheck');
  });

  it.each([20, 22, 24])('reads starters from their archives on Node.js %i', async (major) => {
    expect(existsSync(join(root, 'node_modules'))).toBe(false);
    await expectWorking(shop, root, [yarn, 'node', 'dist'], { node: await nodeVersion(major) });
  });

  it('works through the index', async () => {
    await run(write(root, { 'src/app.module.ts': indexedAppModule() }), [yarn, 'nestjs-autoconfig', 'index']);
    await compile(root, '--noCheck');
    await expectWorking(shop, root, [yarn, 'node', 'dist']);
  });
});

describe('workspaces, started from the root of the repository', () => {
  const shop: Shop = { nest: 12, type: 'module', starters: ['dual', 'aggregate'] };
  const admin: Shop = { nest: 12, type: 'module', starters: ['cjs'], config: true };

  it.each([
    ['npm', (root: string) => run(root, 'npm install')],
    ['pnpm', pnpmInstall],
  ])('with %s, each application gets only its own starters and files', async (_, install) => {
    const root = folder({
      'package.json': { name: 'repository', private: true, workspaces: ['apps/*'] },
      'pnpm-workspace.yaml': { packages: ['apps/*'] },
      'application.yml': 'shop.mode: closed',
      ...under('apps/shop', shopProject(shop)),
      ...under('apps/admin', shopProject(admin, { name: 'admin' })),
    });
    await install(root);
    for (const name of ['shop', 'admin']) await compile(root, '--project', `apps/${name}`);
    await expectWorking(shop, root, 'node apps/shop/dist', {}, observedFromElsewhere);
    await expectWorking(admin, root, 'node apps/admin/dist', {}, observedFromElsewhere);
  });
});
