import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { folder, type Files } from './folder.js';

const anyVersion = (names: string[]) => Object.fromEntries(names.map((name) => [name, '*']));

/** The source of an ES module that exports a configuration whose one default is `token`, with the value `name`. */
export function configurationSource(name: string, token = name) {
  return `import { AutoConfiguration } from 'nestjs-autoconfig';
export class ${name} {}
AutoConfiguration({ providers: [{ provide: '${token}', useValue: '${name}' }] })(${name});`;
}

/** The files of an installed package. */
export function installed(name: string, { needs = [], ...json }: any = {}, files: Files = {}, parent = '') {
  const all = {
    'package.json': { name, version: '1.0.0', type: 'module', dependencies: anyVersion(needs), ...json },
    ...files,
  };
  return Object.fromEntries(
    Object.entries(all).map(([file, content]) => [`${parent}node_modules/${name}/${file}`, content]),
  );
}

/** An installed starter with one configuration. */
export function starter(name: string, configuration: string, json: object = {}, files: Files = {}, parent = '') {
  const manifest = { exports: './index.js', nestAutoConfig: { configurations: ['.'] }, ...json };
  return installed(name, manifest, { 'index.js': configurationSource(configuration), ...files }, parent);
}

/** The folder of an application named shop. */
export function project(needs: string[], files: Files = {}, json: object = {}) {
  return folder({ 'package.json': { name: 'shop', dependencies: anyVersion(needs), ...json }, ...files });
}

/** An application whose dependencies are links to the real packages of this repository. */
export function realProject(needs: string[], files: Files = {}) {
  const root = project(needs, files, { type: 'module', version: '2.1.0' });
  for (const name of new Set([...needs, '@nestjs/common', '@nestjs/core', 'nestjs-autoconfig'])) {
    const link = join(root, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    if (!existsSync(link)) symlinkSync(resolve('node_modules', name), link);
  }
  return root;
}
