import { execFile } from 'node:child_process';
import { join } from 'node:path';

const BIN = join(process.cwd(), 'dist/esm/cli/bin.js');

/** Runs the built command in a folder. */
export function cli(cwd: string, args: string, env: Record<string, string> = {}) {
  return new Promise<{ code: number; out: string; error: string }>((resolve) => {
    const options = { cwd, env: { PATH: process.env.PATH, ...env } };
    execFile(process.execPath, [BIN, ...args.split(' ').filter(Boolean)], options, (failure, out, error) =>
      resolve({ code: failure ? Number(failure.code) : 0, out, error }),
    );
  });
}
