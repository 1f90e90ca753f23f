import { execFile } from 'node:child_process';
import { delimiter, dirname } from 'node:path';
import { PINNED } from '../../support/pinned.js';

export interface RunOptions {
  /** The Node.js executable that the command, and whatever it starts, runs on. */
  node?: string;
  env?: Record<string, string>;
}

/** What `npm run` and Jest add would tie a project to this checkout. */
const INHERITED =
  /^(npm_(?!config_)|npm_config_(local_prefix|loglevel|user_agent)$|NODE_(ENV|OPTIONS|PATH)$|JEST_|INIT_CWD$)/;

function variables({ node = process.execPath, env }: RunOptions) {
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'));
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
    PATH: [dirname(node), ...path].join(delimiter),
    NO_COLOR: '1',
    ...PINNED,
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_prefer_offline: `${!process.env.INSTALL_NEWEST}`,
    npm_config_update_notifier: 'false',
    ...env,
  };
}

/** Runs a command, given as words or as a line with no quoting. */
function attempt(cwd: string, command: string | string[], options: RunOptions = {}) {
  const [file, ...args] = typeof command === 'string' ? command.split(' ') : command;
  return new Promise<{ failed: boolean; out: string; output: string }>((resolve) => {
    const settings = { cwd, env: variables(options), maxBuffer: 2 ** 26, timeout: 540_000 };
    execFile(file, args, settings, (failure, out, error) =>
      resolve({ failed: failure !== null, out, output: out + error || (failure?.message ?? '') }),
    ).stdin.end();
  });
}

/** Gives the standard output of a command that must succeed. */
export async function run(cwd: string, command: string | string[], options?: RunOptions) {
  const { failed, out, output } = await attempt(cwd, command, options);
  if (failed) throw new Error(`${[command].flat().join(' ')} failed in ${cwd}:\n${output}`);
  return out;
}

/** Gives all the output of a command that must fail. */
export async function refusal(cwd: string, command: string | string[], options?: RunOptions) {
  const { failed, output } = await attempt(cwd, command, options);
  if (!failed) throw new Error(`${[command].flat().join(' ')} did not fail in ${cwd}:\n${output}`);
  return output;
}
