import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const SOURCE = readFileSync(new URL('../fixtures/starter/index.ts', import.meta.url), 'utf8');
const OPTIONS = { target: 'es2023', experimentalDecorators: true, emitDecoratorMetadata: true };
const NEST = { '@nestjs/common': '>=10', '@nestjs/core': '>=10', 'reflect-metadata': '*' };
const PEERS = { ...NEST, 'nestjs-autoconfig': '*' };

/** Writes each starter as its author would publish it, and gives their folders. */
export function writeStarters(shared) {
  const tarball = (name) => `file:${join(shared, `${name}.tgz`)}`;
  const starters = {
    esm: starter('esm', { type: 'module', exports: './index.js' }, { 'index.js': 'esnext' }),
    cjs: starter('cjs', { main: 'lib/index.js' }, { 'lib/index.js': 'commonjs' }),
    dual: dual('dual'),
    inner: dual('inner'),
    // Depends on the library, rather than sharing the application's.
    nested: dual('nested', { peerDependencies: NEST, dependencies: { 'nestjs-autoconfig': tarball('library') } }),
    aggregate: {
      'package.json': {
        name: '@acme/aggregate-starter',
        version: '1.0.0',
        nestAutoConfig: {},
        dependencies: { '@acme/inner-starter': tarball('inner') },
        peerDependencies: PEERS,
      },
    },
  };
  return Object.entries(starters).map(([id, files]) => {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(shared, id, name)), { recursive: true });
      writeFileSync(join(shared, id, name), typeof content === 'string' ? content : JSON.stringify(content));
    }
    return join(shared, id);
  });
}

function dual(id, json) {
  const exports = { import: './index.mjs', require: './index.cjs' };
  const nestAutoConfig = { configurations: [{ import: '.', name: className(id) }], defaults: './defaults.yml' };
  return starter(id, { exports, nestAutoConfig, ...json }, { 'index.mjs': 'esnext', 'index.cjs': 'commonjs' });
}

function starter(id, json, builds) {
  const source = SOURCE.replaceAll('example', id).replaceAll('ExampleAutoConfiguration', className(id));
  const files = {
    'package.json': {
      name: `@acme/${id}-starter`,
      version: '1.0.0',
      nestAutoConfig: { configurations: ['.'], defaults: './defaults.yml' },
      peerDependencies: PEERS,
      ...json,
    },
    'defaults.yml': `${id}:\n  greeting: hello from ${id}\n`,
  };
  for (const [file, module] of Object.entries(builds)) {
    files[file] = ts.transpileModule(source, { compilerOptions: { ...OPTIONS, module } }).outputText;
    files[file.replace(/\.([cm]?)js$/, '.d.$1ts')] = ts.transpileDeclaration(source, {}).outputText;
  }
  return files;
}

function className(id) {
  return `${id[0].toUpperCase()}${id.slice(1)}AutoConfiguration`;
}
