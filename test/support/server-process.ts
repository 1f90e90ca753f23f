import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';

const running: ChildProcess[] = [];

afterEach(() => Promise.all(running.splice(0).map(stop)));

async function stop(child: ChildProcess) {
  if (child.exitCode === null && child.signalCode === null && child.kill()) await once(child, 'exit');
  return child.exitCode;
}

/** Runs a Node.js program until it logs "Listening on <url>". Rejects with its output if it exits first. */
export async function serverProcess(args: string[], env: Record<string, string> = {}, cwd?: string) {
  const child = spawn(process.execPath, args, {
    cwd,
    env: { PATH: process.env.PATH, NO_COLOR: '1', PORT: '0', ...env },
  });
  running.push(child);
  let output = '';
  const listeners = new Set<() => void>();
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
      listeners.forEach((listener) => listener());
    });
  }
  const logged = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const check = () => void (pattern.test(output) && resolve(pattern.exec(output)));
      listeners.add(check);
      child.once('close', () => reject(new Error(output)));
      check();
    });
  const [, url] = await logged(/Listening on (http:\/\/[\d.]+:\d+)/);
  return { url, logged, output: () => output, stop: () => stop(child) };
}
