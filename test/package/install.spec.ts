import { pathToFileURL } from 'node:url';
import { folder } from '../support/folder.js';
import { run } from './support/run.js';
import { compile, expectWorking, shopProject, type Shop } from './support/shop.js';
import { REPOSITORY, tarball } from './support/tools.js';

const shop: Shop = { nest: 12, type: 'module', starters: ['esm'] };

async function installedFrom(spec: string) {
  const root = folder(shopProject(shop, { dependencies: { 'nestjs-autoconfig': spec } }));
  await run(root, 'npm install');
  await compile(root);
  return root;
}

describe('an empty Nest project auto-configures a packed starter', () => {
  it('with the library from its tarball', async () => {
    await expectWorking(shop, await installedFrom(`file:${tarball('library')}`));
  });

  it('with the library from a git URL, which builds the last commit', async () => {
    const commit = (await run(REPOSITORY, 'git rev-parse HEAD')).trim();
    await expectWorking(shop, await installedFrom(`git+${pathToFileURL(REPOSITORY)}#${commit}`));
  });
});
