import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { folder, write } from '../support/folder.js';
import { PINNED } from '../support/pinned.js';

const STORAGE = '@nest-lab/throttler-storage-redis';
/** What the library itself needs, with the versions that go with Nest 11. */
const OLDER_BASE = { '@nestjs/common': '11', '@nestjs/core': '11', 'reflect-metadata': '0.2', rxjs: '7' };

export const INSTALLATIONS = ['current', 'older'] as const;

export function install(cwd: string, versions: Record<string, string>) {
  write(cwd, { 'package.json': { dependencies: versions } });
  execFileSync('npm', ['install', '--legacy-peer-deps', '--no-audit', '--no-fund'], {
    cwd,
    stdio: 'pipe',
    env: { ...process.env, ...PINNED },
  });
  return join(cwd, 'node_modules');
}

/**
 * A process that starts one application for each call of `start()`, on the built library. Its packages are this
 * repository's own, or the `older` versions. The `program` says what `start()` takes and gives.
 */
export function probe(
  installation: (typeof INSTALLATIONS)[number],
  older: Record<string, string>,
  program = 'connection-probe.js',
) {
  const root = join(folder(), 'app');
  const dependencies = Object.fromEntries(Object.keys(older).map((name) => [name, '*']));
  write(root, { 'package.json': { name: 'shop', type: 'module', dependencies } });
  const copy = (from: string, to: string) => cpSync(from, join(root, to), { recursive: true });
  copy(`test/services/${program}`, 'main.js');
  for (const part of ['package.json', 'dist']) copy(part, `node_modules/nestjs-autoconfig/${part}`);

  const library = JSON.parse(execFileSync('npm', ['pkg', 'get', 'dependencies'], { encoding: 'utf8' }));
  const packages =
    installation === 'older' ? install(folder(), { ...library, ...OLDER_BASE, ...older }) : resolve('node_modules');
  symlinkSync(packages, join(root, '../node_modules'));
  // The storage's peer range stops at Nest 11, so this repository does not depend on it.
  if (installation === 'current' && older[STORAGE])
    copy(join(install(folder(), { [STORAGE]: older[STORAGE] }), STORAGE), `node_modules/${STORAGE}`);

  const child = fork(join(root, 'main.js'), { cwd: root, env: {}, execArgv: [], silent: true });
  // BullMQ prints a stack for each failed connection, so the output is shown only if the process ends.
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const exited = once(child, 'exit');
  return {
    root,
    output: () => output,
    async start(request: object): Promise<{ result?: any; error?: any; warnings: string[] }> {
      child.send(request);
      const [answer] = await Promise.race([once(child, 'message'), exited]);
      if (typeof answer !== 'object' || answer === null) throw new Error(`The probe has ended:\n${output}`);
      return answer;
    },
    async stop() {
      child.kill();
      await exited;
    },
  };
}
