import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { SftpAutoConfiguration } from '@sample/sftp-nestjs-starter';
import { SshdAutoConfiguration, SshServer } from '@sample/sshd-nestjs-starter';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import ssh2 from 'ssh2';
import { boot, reported, statuses } from '../support/application.js';
import { folder } from '../support/folder.js';
import { project } from '../support/packages.js';
import { sftp, ssh } from './openssh.js';

const login = { password: 'correct horse' };
const runner = (settings: object) =>
  new AutoConfigRunner()
    .withConfigurations(SshdAutoConfiguration, SftpAutoConfiguration)
    .withProperties({ sshd: { port: 0, ...login }, sftp: settings });
const session = (settings: object, ...commands: string[]) =>
  runner(settings).run(({ get }) => sftp(get(SshServer).address.port, login, ...commands));

describe('sftp', () => {
  it('uploads, renames, lists, downloads and removes, in a folder that it makes', async () => {
    const content = randomBytes(3_000_000);
    const local = folder({ up: content });
    const root = join(folder(), 'new/files');
    utimesSync(join(local, 'up'), 1e9, 1e9);
    const { out, error } = await session(
      { root },
      ...[`lcd ${local}`, 'mkdir docs', 'cd docs', 'pwd', 'put -p up', 'rename up größe', 'chmod 4750 größe', 'ls -l'],
      ...['get größe down', 'put up gone', 'rm gone', 'mkdir empty', 'rmdir empty'],
    );
    expect(error.trim()).toBe('Connected to 127.0.0.1.');
    expect(out).toMatch(/directory: \/docs\n.*-rwxr-x--- .* 3000000 2001-09-09/s);
    expect(readFileSync(join(local, 'down')).equals(content)).toBe(true);
    expect(readdirSync(join(root, 'docs'))).toEqual(['größe']);
    expect(statSync(join(root, 'docs/größe')).mode & 0o7777).toBe(0o750);
  });

  it('lists a folder of several pages', async () => {
    const root = folder(Object.fromEntries(Array.from({ length: 250 }, (_, index) => [`file${index}`, ''])));
    expect(new Set((await session({ root }, 'ls -1')).out.match(/file\d+/g)).size).toBe(250);
  });

  it('only lists and downloads when read-only', async () => {
    const [root, local] = [folder({ a: 'ours' }), folder({ b: 'theirs' })];
    const changes = ['put b', 'put b a', 'rm a', 'rename a c', 'mkdir d', 'chmod 0 a'];
    const { error } = await session({ root, readOnly: true }, `lcd ${local}`, 'get a', ...changes);
    expect(error.match(/Permission denied/g)).toHaveLength(changes.length);
    expect([readdirSync(root), readFileSync(join(local, 'a'), 'utf8')]).toEqual([['a'], 'ours']);
  });

  it('is not offered when switched off', async () =>
    expect((await session({ root: folder(), enabled: false }, 'ls')).error).toContain('subsystem request failed'));

  it('is skipped without the server', () =>
    runner({ root: folder() })
      .withProperties({ 'sshd.enabled': false })
      .run(({ report }) => expect(reported(report, 'SftpAutoConfiguration').status).toBe('skipped')));

  it('does not start when the root is a file', () =>
    runner({ root: join(folder({ file: '' }), 'file') }).run(({ failure }) =>
      expect(failure.message).toContain('sftp.root is not a folder'),
    ));
});

describe('the folder of sftp', () => {
  function withLinks() {
    const parent = folder({ 'root/inside': 'inside', 'outside/private': 'private' });
    const [root, outside] = [join(parent, 'root'), join(parent, 'outside')];
    symlinkSync(outside, join(root, 'folder-link'));
    symlinkSync('../outside/private', join(root, 'file-link'));
    symlinkSync('../outside/new', join(root, 'dangling'));
    const stateOutside = () => [parent, outside, join(outside, 'private')].map((path) => statSync(path).ctimeMs);
    return { root, outside, stateOutside };
  }

  it('is not left by .., an absolute path or a link', async () => {
    const { root, outside, stateOutside } = withLinks();
    const [local, before] = [folder({ up: 'up' }), stateOutside()];
    const commands = ['../outside', outside, 'folder-link'].flatMap((path) => [
      ...[`get ${path}/private`, `put up ${path}/private`, `put up ${path}/new`, `rm ${path}/private`, `ls ${path}/`],
      ...[`mkdir ${path}/new`, `chmod 0 ${path}/private`, `rename ${path}/private a`, `rename inside ${path}/new`],
    ]);
    commands.push('get file-link', 'put up file-link', 'chmod 0 file-link', 'put up dangling', 'ln -s / made');
    const { out } = await session({ root }, `lcd ${local}`, ...commands, 'cd ../..', 'pwd', 'get ../../inside');
    expect(out).toContain('Remote working directory: /\n');
    expect(readdirSync(local)).toEqual(['inside', 'up']);
    expect(readdirSync(root)).toEqual(['dangling', 'file-link', 'folder-link', 'inside']);
    expect(stateOutside()).toEqual(before);
  });

  // OpenSSH's client tidies paths and checks them first, so it never sends some of these requests.
  it('refuses the bare requests too, and never names a real path', () => {
    const { root, outside } = withLinks();
    execFileSync('mkfifo', [join(root, 'pipe')]);
    return runner({ root }).run(async ({ get }) => {
      const { port } = get(SshServer).address;
      const connection = new ssh2.Client().connect({ host: '127.0.0.1', port, username: 'admin', ...login });
      await once(connection, 'ready');
      const files = await promisify(connection.sftp).call(connection);
      const send = (name, ...args) =>
        promisify(files[name])
          .call(files, ...args)
          .then(
            () => 'OK',
            ({ message }) => message,
          );
      for (const [expected, name, ...args] of [
        ['No such file or directory', 'open', '../outside/private', 'r'],
        ['No such file or directory', 'open', join(outside, 'private'), 'r'],
        ['Permission denied', 'open', 'file-link', 'r'],
        ['Permission denied', 'open', 'folder-link/private', 'r'],
        ['Permission denied', 'open', 'dangling', 'w'],
        ['Permission denied', 'opendir', 'folder-link'],
        ['Permission denied', 'lstat', 'folder-link/missing'],
        ['Permission denied', 'rmdir', '..'],
        ['Operation unsupported', 'readlink', 'file-link'],
        ['Failure', 'open', 'pipe', 'r'],
        ['Failure', 'open', 'a\0b', 'r'],
        ['Failure', 'rename', 'inside', 'dangling'],
        ['Failure', 'close', Buffer.from('unknown')],
        ['OK', 'unlink', 'file-link'],
      ]) {
        expect([name, args, await send(name, ...args)]).toEqual([name, args, expected]);
      }
      await once(connection.end(), 'close');
      expect(existsSync(join(outside, 'private'))).toBe(true);
    });
  });
});

describe("a project's package.json", () => {
  async function discovering(...names: string[]) {
    const files = folder({ 'hello.txt': 'hello' });
    const root = project(
      names.map((name) => `@sample/${name}-nestjs-starter`),
      { 'application.json': { sshd: { port: 0, ...login }, sftp: { root: files } } },
    );
    symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
    const app = await boot({ root });
    return { app, port: app.get(SshServer).address.port };
  }

  it('gives a shell but no SFTP with the sshd starter', async () => {
    const { port } = await discovering('sshd');
    expect((await ssh(port, login, 'whoami')).out).toBe('admin\n');
    expect((await sftp(port, login, 'ls')).error).toContain('subsystem request failed');
  });

  it.each([[['sshd', 'sftp']], [['sftp']]])('gives both with %j', async (names) => {
    const { app, port } = await discovering(...names);
    expect(statuses(app)).toEqual({ SftpAutoConfiguration: 'applied', SshdAutoConfiguration: 'applied' });
    expect((await ssh(port, login, 'whoami')).out).toBe('admin\n');
    expect((await sftp(port, login, 'ls')).out).toContain('hello.txt');
  });
});
