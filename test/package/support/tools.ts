import { existsSync, mkdtempSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { write } from '../../support/folder.js';
import { run } from './run.js';

export const REPOSITORY = process.cwd();
export const SHARED = process.env.PACKAGE_TEST_FOLDER;

/** The path of a packed starter, or of the packed `library`. */
export const tarball = (name: string) => join(SHARED, `${name}.tgz`);

/** A command that this repository has among its devDependencies. */
export const ownTool = (command: string) => join(REPOSITORY, 'node_modules/.bin', command);

/** Installs a package on first use, and gives the path of one of its commands. */
export async function tool(spec: string, command: string) {
  const home = join(SHARED, 'tools', encodeURIComponent(spec));
  if (!existsSync(home)) {
    write(SHARED, { 'tools/.keep': '' });
    const draft = write(mkdtempSync(`${home}-`), { 'package.json': {} });
    await run(draft, ['npm', 'install', spec]);
    try {
      renameSync(draft, home);
    } catch (error) {
      // The other worker may have been quicker.
      if (!existsSync(home)) throw error;
    }
  }
  return join(home, 'node_modules/.bin', command);
}

/** The executable of a major version of Node.js. */
export async function nodeVersion(major: number) {
  const node = process.version.startsWith(`v${major}.`) ? process.execPath : await tool(`node@${major}`, 'node');
  expect(await run(SHARED, 'node --version', { node })).toMatch(`v${major}.`);
  return node;
}
