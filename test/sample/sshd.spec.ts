import { once } from 'node:events';
import { connect } from 'node:net';
import { inspect } from 'node:util';
import { ShellFactory, SshAuthenticator, SshdAutoConfiguration, SshServer } from '@sample/sshd-nestjs-starter';
import { AutoConfigRunner } from 'nestjs-autoconfig/testing';
import ssh2 from 'ssh2';
import { value } from '../support/application.js';
import { loggedLines } from './logged-lines.js';
import { client, keyPair, ssh } from './openssh.js';

const lines = loggedLines('Sshd');
const password = 'correct horse';
const DENIED = { code: 255, out: '', error: expect.stringContaining('Permission denied') };
const runner = (sshd: object, ...providers) =>
  new AutoConfigRunner()
    .withConfigurations(SshdAutoConfiguration)
    .withProperties({ sshd: { port: 0, ...sshd } })
    .withProviders(...providers);
const serving = (sshd: object, test: (port: number) => Promise<unknown>, ...providers) =>
  runner(sshd, ...providers).run(({ get }) => test(get(SshServer).address.port));

describe('the SSH server', () => {
  it('listens on loopback, and does not show its password', () =>
    runner({ password }).run(({ get }) => {
      expect(get(SshServer).address.address).toBe('127.0.0.1');
      expect(inspect(get(SshServer), { depth: 4 })).not.toContain(password);
    }));

  it('is absent when switched off', () =>
    runner({ enabled: false }).run(({ has }) => expect(has(SshServer)).toBe(false)));

  it.each([{}, { password: '' }, { authorizedKeys: '# nobody' }])('does not start with %j', (sshd) =>
    runner(sshd).run(({ failure }) => expect(failure.message).toMatch(/Nobody could log in.*set sshd.password/s)),
  );

  it('does not start on a taken port', () =>
    serving({ password }, (port) =>
      runner({ password, port }).run(({ failure }) =>
        expect(failure.message).toMatch(new RegExp(`127.0.0.1:${port}: the port is taken.*set sshd.port`, 's')),
      ),
    ));

  it("does not listen until the application's modules are ready", () => {
    const useFactory = (server: SshServer) => ({
      onModuleInit() {
        throw new Error(`listening: ${server.address !== undefined}`);
      },
    });
    return runner({ password }, { provide: 'late', inject: [SshServer], useFactory }).run(({ failure }) =>
      expect(failure.message).toBe('listening: false'),
    );
  });

  it('stops with a session and a silent connection open, and frees the port', async () => {
    const { port, session, silent } = await runner({ password }).run(async ({ get }) => {
      const { port } = get(SshServer).address;
      const silent = once(connect(port, '127.0.0.1').resume(), 'close');
      const session = client('ssh', port, { password, flags: ['-tt'] });
      await once(session.child.stdout, 'data');
      return { port, session, silent };
    });
    expect((await session.done).code).toBe(255);
    await silent;
    await serving({ password, port }, async (again) => expect(again).toBe(port));
  });

  it('closes a connection that does not log in', () =>
    serving({ password, loginTimeout: 1 }, async (port) =>
      expect(await once(connect(port, '127.0.0.1').resume(), 'close')).toEqual([false]),
    ));

  it('takes the host key in base64', () => {
    const host = keyPair();
    return serving({ password, hostKey: Buffer.from(host.private).toString('base64') }, async (port) => {
      expect((await ssh(port, { password, hostKey: host.public }, 'whoami')).out).toBe('admin\n');
    });
  });

  it.each(['', 'a passphrase'])('shows the configured host key, with the passphrase %j', (hostKeyPassphrase) => {
    const host = keyPair('ed25519', hostKeyPassphrase);
    return serving({ password, hostKey: host.private, hostKeyPassphrase }, async (port) => {
      expect((await ssh(port, { password, hostKey: host.public }, 'whoami')).out).toBe('admin\n');
      expect((await ssh(port, { password, hostKey: keyPair().public }, 'whoami')).code).toBe(255);
    });
  });

  it.each([
    ['hostKey', () => keyPair().public, 'sshd.host-key cannot be read'],
    ['hostKey', () => keyPair('ed25519', 'a passphrase').private, 'sshd.host-key-passphrase'],
    ['authorizedKeys', () => `\nfrom="127.0.0.2" ${keyPair().public}`, 'Line 2 of sshd.authorized-keys'],
    ['authorizedKeys', () => keyPair().private, 'Line 1 of sshd.authorized-keys'],
  ])('refuses an unfit %s without showing it (%#)', (name, make, message) =>
    runner({ password, [name]: make() }).run(({ failure }) => {
      expect(failure.message).toContain(message);
      expect(inspect(failure)).not.toContain('AAAA');
    }),
  );
});

describe('logging in', () => {
  it('takes the password of the one user, and no other', () =>
    serving({ password, username: 'ops' }, async (port) => {
      expect(await ssh(port, { user: 'ops', password }, 'whoami')).toEqual({ code: 0, out: 'ops\n', error: '' });
      expect(await ssh(port, { user: 'ops', password: 'correct' }, 'whoami')).toEqual(DENIED);
      expect(await ssh(port, { user: 'ops', key: keyPair() }, 'whoami')).toEqual(DENIED);
      expect(await ssh(port, { password }, 'whoami')).toEqual(DENIED);
    }));

  it.each(['ed25519', 'ecdsa', 'rsa'])('takes an authorised %s key, and no other', (type) => {
    const key = keyPair(type);
    return serving({ authorizedKeys: `# ours\n${keyPair().public}${key.public}` }, async (port) => {
      expect((await ssh(port, { key }, 'whoami')).out).toBe('admin\n');
      expect(await ssh(port, { key, user: 'other' }, 'whoami')).toEqual(DENIED);
      expect((await ssh(port, { key: keyPair() }, 'whoami')).error).toContain('Permission denied (publickey)');
    });
  });

  // OpenSSH's client does not send a signature that it knows to be wrong.
  it.each([
    ['its own private key', 'logged in'],
    ['another private key', 'All configured authentication methods failed'],
  ])('checks the signature when an authorised key is signed for by %s', (signer, expected) => {
    const key = keyPair();
    const parse = (text) => ssh2.utils.parseKey(text) as ssh2.ParsedKey;
    const signing = parse((signer.startsWith('its') ? key : keyPair()).private);
    const agent = new (class extends ssh2.BaseAgent {
      getIdentities = (done) => done(null, [parse(key.public)]);
      sign = (_key, data, _options, done?) => done(null, signing.sign(data));
    })();
    return serving({ authorizedKeys: key.public }, async (port) => {
      const connection = new ssh2.Client().connect({ host: '127.0.0.1', port, username: 'admin', agent });
      const outcome = await once(connection, 'ready').then(
        () => 'logged in',
        ({ message }) => message,
      );
      await once(connection.end(), 'close');
      expect(outcome).toBe(expected);
    });
  });

  it("asks only the application's authenticator, which needs no properties", () => {
    const acceptsPassword = async (user, given) => {
      if (user === 'broken') throw new Error(given);
      return given === `${user}!`;
    };
    const test = async (port) => {
      expect((await ssh(port, { user: 'guest', password: 'guest!' }, 'whoami')).out).toBe('guest\n');
      expect(await ssh(port, { user: 'broken', password }, 'whoami')).toEqual(DENIED);
      expect(lines.join()).toContain('the SshAuthenticator threw');
      expect(lines.join()).not.toContain(password);
    };
    return serving({}, test, value(SshAuthenticator, { acceptsPassword }));
  });

  it('hangs up after too many attempts', () => {
    let attempts = 0;
    const test = async (port) => expect([(await ssh(port, { password }, 'whoami')).code, attempts]).toEqual([255, 2]);
    return serving({ maxAuthAttempts: 2 }, test, value(SshAuthenticator, { acceptsPassword: () => ++attempts < 0 }));
  });
});

describe('the shell', () => {
  it("is not the machine's", () =>
    serving({ password }, async (port) => {
      expect((await ssh(port, { password }, 'echo $HOME; id')).out).toBe('$HOME; id\n');
      expect(await ssh(port, { password }, 'ls')).toEqual({
        code: 127,
        out: '',
        error: 'Unknown command "ls": try help\n',
      });
    }));

  it('reads commands until the input ends', () =>
    serving({ password }, async (port) =>
      expect(await client('ssh', port, { password, flags: ['-T'] }).finish('help\n\nwhoami')).toMatchObject({
        code: 0,
        out: 'Commands: echo, help, uptime, whoami, exit\nadmin\n',
      }),
    ));

  it.each(['exit\r', '\x03', '\x04'])('prompts and edits lines on a terminal, until %j', (leave) =>
    serving({ password, prompt: 'shop$ ' }, async (port) => {
      const session = client('ssh', port, { password, flags: ['-tt'] });
      session.child.stdin.write(`whoamx\x7fi\r${leave}`);
      expect(await session.done).toMatchObject({ code: 0, out: expect.stringMatching(/shop\$ .*\r\nadmin\r\n/s) });
    }),
  );

  it("comes from the application's factory, whose error ends only that session", () => {
    const shells: ShellFactory = {
      create: ({ username, command, output }) => ({
        async run() {
          if (command === 'fail') throw new Error('broken');
          output.write(`${username} ${command} `.repeat(300_000));
          return 3;
        },
      }),
    };
    const test = async (port) => {
      expect((await ssh(port, { password }, 'fail')).code).toBe(1);
      const { code, out } = await ssh(port, { password }, 'ran');
      expect([code, out.slice(0, 10), out.length]).toEqual([3, 'admin ran ', 3_000_000]);
    };
    return serving({ password }, test, value(ShellFactory, shells));
  });
});
