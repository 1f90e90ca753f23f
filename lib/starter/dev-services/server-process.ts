import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withTimeout } from '../with-timeout.js';
import type { DevServicePlace } from './dev-service.js';

export interface ServerProcessOptions {
  readonly command: string;
  readonly args: readonly string[];
  /** What the server prints once it accepts connections. */
  readonly ready: RegExp;
  /** The signal that makes it save its data and stop. Default: SIGTERM. */
  readonly stopSignal?: NodeJS.Signals;
  /** The user to run it as. Default: that of the application. */
  readonly user?: { readonly uid: number; readonly gid: number };
}

/**
 * This runs between the application and the server, and stops the server when its own input is closed. The system
 * closes that however the application ends, so not even a kill leaves a server behind.
 */
const SUPERVISOR = `
const { command, args, stopSignal, user, pidFile, temporary } = JSON.parse(process.argv[1]);
const fs = require('node:fs');
const server = require('node:child_process').spawn(command, args, { ...user, stdio: ['ignore', 'pipe', 'pipe'] });
fs.writeFileSync(pidFile, String(server.pid));
process.stdout.on('error', () => {});
for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => process.stdout.write(chunk));
const stop = () => server.kill(stopSignal);
process.stdin.on('end', stop).on('error', stop).resume();
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, stop);
server.on('error', (error) => console.log(error.message)).on('close', () => {
  fs.rmSync(temporary ?? pidFile, { recursive: true, force: true });
  process.exit();
});`;

const START_LIMIT = 60_000;
const PREDECESSOR_LIMIT = 10_000;

/** Runs the server of a dev service, and gives the function that stops it. */
export async function startServerProcess(
  { folder, context }: DevServicePlace,
  { ready, stopSignal = 'SIGTERM', ...options }: ServerProcessOptions,
): Promise<() => Promise<void>> {
  const pidFile = join(folder, 'server.pid');
  await waitForPredecessor(pidFile);
  const { spawn } = await import('node:child_process');
  const settings = JSON.stringify({ ...options, stopSignal, pidFile, temporary: context.isTest ? folder : undefined });
  // It is detached so that Ctrl-C reaches only the application, which still needs the server to finish its requests.
  const supervisor = spawn(process.execPath, ['--input-type=commonjs', '--eval', SUPERVISOR, settings], {
    cwd: '/',
    detached: true,
    windowsHide: true,
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: 'C' },
  });
  const closed = once(supervisor, 'close');
  const stop = async (): Promise<void> => {
    supervisor.stdin.on('error', () => undefined).end();
    await closed;
  };
  let output = '';
  const started = new Promise<void>((resolve, reject) => {
    for (const stream of [supervisor.stdout, supervisor.stderr]) {
      stream.on('data', (chunk) => {
        output = (output + String(chunk)).slice(-4000);
        if (ready.test(output)) resolve();
      });
    }
    closed.then(() => reject(new Error(output)), reject);
  });
  try {
    await withTimeout(START_LIMIT, started);
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}

/** After a restart by `nest start --watch`, the server of the previous process may still be saving its data. */
async function waitForPredecessor(pidFile: string): Promise<void> {
  const deadline = Date.now() + PREDECESSOR_LIMIT;
  for (let pid; (pid = runningProcess(pidFile)); await sleep(50)) {
    if (Date.now() > deadline)
      throw new Error(`Another instance of the application is using its data, in process ${pid}.`);
  }
}

function runningProcess(pidFile: string): number | undefined {
  try {
    const pid = Number(readFileSync(pidFile, 'utf8'));
    // After a reboot the number belongs to some other process.
    if (!pid || statSync(pidFile).mtimeMs < Date.now() - uptime() * 1000) return undefined;
    // Signal 0 only asks whether the process exists. In a container, one that has ended may stay listed.
    process.kill(pid, 0);
    return process.platform === 'linux' && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')) ? undefined : pid;
  } catch {
    return undefined;
  }
}
