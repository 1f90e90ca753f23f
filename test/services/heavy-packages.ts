import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { folder, write, type Files } from '../support/folder.js';
import { install } from './installations.js';

/**
 * Installs packages that are too large to be devDependencies, beside a copy of the built library and links to this
 * repository's packages. It gives a function that makes an application there.
 */
export function withPackages(versions: Record<string, string>) {
  const home = folder();
  const modules = install(home, versions);
  for (const part of ['package.json', 'dist'])
    cpSync(part, join(modules, 'nestjs-autoconfig', part), { recursive: true });
  for (const name of readdirSync('node_modules')) {
    if (!existsSync(join(modules, name))) symlinkSync(resolve('node_modules', name), join(modules, name));
  }
  let count = 0;
  const application = (needs: string[], files: Files) => {
    const root = join(home, `app-${++count}`);
    mkdirSync(root);
    const dependencies = Object.fromEntries(needs.map((name) => [name, '*']));
    return write(root, { 'package.json': { name: 'shop', type: 'module', dependencies }, ...files });
  };
  const run = (tool: string, args: string[], env = {}) =>
    execFileSync(join(modules, '.bin', tool), args, { cwd: home, env: { ...process.env, ...env }, stdio: 'pipe' });
  return { home, application, run };
}
