import { execSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { PINNED } from '../support/pinned.js';

export const HOME = realpathSync(mkdtempSync(join(tmpdir(), 'autoconfig-bench-')));
process.on('exit', () => rmSync(HOME, { recursive: true, force: true }));

export function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return root;
}

/** One node_modules for all projects: the peers' libraries, a copy of our build, and links to the repository's packages. */
export function install() {
  write(HOME, { 'package.json': {} });
  execSync('npm install --legacy-peer-deps --omit=optional --no-audit --no-fund yaml nest-typed-config cosmiconfig', {
    cwd: HOME,
    env: { ...process.env, ...PINNED },
    stdio: 'pipe',
  });
  // A second copy of these would cost the peers time, and their types would hide ours.
  for (const name of ['class-validator', 'class-transformer', 'validator', '@types'])
    rmSync(join(HOME, 'node_modules', name), { recursive: true, force: true });
  for (const part of ['package.json', 'dist'])
    cpSync(part, join(HOME, 'node_modules/nestjs-autoconfig', part), { recursive: true });
  for (const name of readdirSync('node_modules')) {
    if (!existsSync(join(HOME, 'node_modules', name)))
      symlinkSync(resolve('node_modules', name), join(HOME, 'node_modules', name));
  }
  // Ours may be another major version than the one that the peers brought.
  mkdirSync(join(HOME, 'node_modules/nestjs-autoconfig/node_modules'));
  for (const name of ['js-yaml', 'dotenv'])
    symlinkSync(resolve('node_modules', name), join(HOME, 'node_modules/nestjs-autoconfig/node_modules', name));
}

export function project(name, needs, files) {
  const dependencies = Object.fromEntries(['@nestjs/common', '@nestjs/core', ...needs].map((one) => [one, '*']));
  return write(join(HOME, name), {
    'package.json': { name, version: '1.0.0', type: 'module', dependencies },
    ...files,
  });
}

export const times = (count, item) => Array.from({ length: count }, (_, index) => item(index));
