import type { Entry, Starter } from '../discovery/installation.js';

function builtIn(folder: string, name: string, onPackage: string[]): Entry {
  // Not a literal, or a bundler would follow it to packages that are not installed.
  const file = ['.', folder, 'index.js'].join('/');
  const load = (): unknown => import(/* webpackIgnore: true */ /* @vite-ignore */ file);
  return { import: `./integrations/${folder}`, name, onPackage, onProperty: [], load };
}

const entries = [builtIn('config', 'ConfigServiceAutoConfiguration', ['@nestjs/config'])];

/** The library as a starter of its own, so that its configurations are found however it was installed. */
export const BUILT_INS: Starter = {
  name: 'nestjs-autoconfig',
  location: 'built in',
  dependents: [undefined],
  manifest: () => ({ entries }),
};
