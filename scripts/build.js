// Compiles lib/ twice: Nest 12 is ESM only, while Nest 10 and 11 applications are CommonJS.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { bundles } from './bundle.js';

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const tsc = (...args) => execFileSync(process.execPath, [compiler, ...args], { stdio: 'inherit' });

rmSync('dist', { recursive: true, force: true });
tsc();
tsc('--module', 'commonjs', '--moduleResolution', 'bundler', '--outDir', 'dist/cjs', '--noCheck');
for (const { path, contents } of await bundles()) writeFileSync(path, contents);
chmodSync('dist/esm/cli/bin.js', 0o755);
rmSync('dist/cjs/cli', { recursive: true });
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
