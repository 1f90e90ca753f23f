import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder } from '../support/folder.js';

export interface Login {
  user?: string;
  password?: string;
  key?: { file: string };
  /** The only public key that the server may show. Without it, any is taken. */
  hostKey?: string;
  flags?: string[];
}

const running: ChildProcess[] = [];

afterEach(() => running.splice(0).forEach((child) => child.kill()));

export function keyPair(type = 'ed25519', passphrase = '') {
  const file = join(folder(), 'key');
  execFileSync('ssh-keygen', ['-q', '-t', type, '-N', passphrase, '-a', '1', '-C', 'test', '-f', file]);
  return { file, private: readFileSync(file, 'utf8'), public: readFileSync(`${file}.pub`, 'utf8') };
}

/** Starts a client that uses no configuration, key or agent of this machine. It works in its own folder, `home`. */
export function client(program: 'ssh' | 'sftp', port: number, login: Login, ...command: string[]) {
  const home = folder({
    askpass: '#!/bin/sh\nprintf "%s\\n" "$TEST_PASSWORD"\n',
    known_hosts: login.hostKey ? `[127.0.0.1]:${port} ${login.hostKey}` : '',
  });
  chmodSync(join(home, 'askpass'), 0o700);
  const options = {
    Port: port,
    User: login.user ?? 'admin',
    UserKnownHostsFile: join(home, 'known_hosts'),
    GlobalKnownHostsFile: 'none',
    StrictHostKeyChecking: login.hostKey ? 'yes' : 'accept-new',
    IdentityFile: login.key?.file ?? 'none',
    IdentitiesOnly: 'yes',
    IdentityAgent: 'none',
    LogLevel: 'ERROR',
  };
  const flags = Object.entries(options).map(([name, value]) => `-o${name}=${value}`);
  const child = spawn(program, ['-F', 'none', ...flags, ...(login.flags ?? []), '127.0.0.1', ...command], {
    cwd: home,
    env: {
      PATH: process.env.PATH,
      SSH_ASKPASS: join(home, 'askpass'),
      SSH_ASKPASS_REQUIRE: 'force',
      TEST_PASSWORD: login.password ?? '',
    },
  });
  running.push(child);
  const text = { out: '', error: '' };
  child.stdout.on('data', (chunk) => (text.out += chunk));
  child.stderr.on('data', (chunk) => (text.error += chunk));
  // A client that is refused exits without reading its input.
  child.stdin.on('error', () => {});
  const done = once(child, 'close').then(([code]) => ({ code, ...text }));
  const finish = (input = '') => (child.stdin.end(input), done);
  return { child, home, done, finish };
}

export const ssh = (port: number, login: Login, command: string) => client('ssh', port, login, command).finish();

/** Runs the commands, and carries on after one that fails. */
export const sftp = (port: number, login: Login, ...commands: string[]) =>
  client('sftp', port, login).finish(`${commands.join('\n')}\n`);
