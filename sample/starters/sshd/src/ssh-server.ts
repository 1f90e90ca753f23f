import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { Logger, type OnApplicationBootstrap } from '@nestjs/common';
import ssh2 from 'ssh2';
import { authenticate } from './authenticate.js';
import { CannotListenError } from './cannot-listen.error.js';
import { hostKeyOf } from './host-key.js';
import { serveShell } from './serve-shell.js';
import type { ShellFactory } from './shell-factory.js';
import type { SshAuthenticator } from './ssh-authenticator.js';
import type { SshSubsystem } from './ssh-subsystem.js';
import type { SshdProperties } from './sshd.properties.js';

/** Listens while the application runs. */
export class SshServer implements OnApplicationBootstrap {
  private readonly logger = new Logger('Sshd');
  // ssh2 does not show its sockets, and stopping must close even those that never said a word.
  private readonly listener = createServer({ noDelay: true }, (socket) => this.admit(socket));
  private readonly sockets = new Set<Socket>();
  private readonly loginTimers = new Map<string, NodeJS.Timeout>();
  readonly #properties: SshdProperties;
  readonly #protocol: ssh2.Server;

  constructor(
    properties: SshdProperties,
    private readonly authenticator: SshAuthenticator,
    private readonly shells: ShellFactory,
    private readonly subsystems: readonly SshSubsystem[],
  ) {
    this.#properties = properties;
    this.#protocol = new ssh2.Server({ hostKeys: [hostKeyOf(properties)] }, (connection, { ip, port }) =>
      this.serve(connection, `${ip}:${port}`),
    );
  }

  /** Where it listens, or `undefined` when it does not. */
  get address(): AddressInfo | undefined {
    return (this.listener.address() as AddressInfo | null) ?? undefined;
  }

  // Not at onModuleInit: nobody should log in before the application's modules are ready, or after one has failed.
  async onApplicationBootstrap(): Promise<void> {
    const { host, port } = this.#properties;
    await once(this.listener.listen(port, host), 'listening').catch((error: Error) => {
      throw new CannotListenError(this.#properties, error);
    });
    this.listener.on('error', (error) => this.logger.error(`A connection could not be accepted: ${error.message}`));
    this.logger.log(`Accepting SSH connections on ${host}:${this.address?.port}`);
  }

  /** Closes open connections rather than waiting for them. */
  async stop(): Promise<void> {
    if (!this.listener.listening) return;
    const closed = once(this.listener.close(), 'close');
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }

  private admit(socket: Socket): void {
    const peer = `${socket.remoteAddress}:${socket.remotePort}`;
    const timer = setTimeout(() => socket.destroy(), this.#properties.loginTimeout);
    this.sockets.add(socket);
    this.loginTimers.set(peer, timer);
    socket.once('close', () => {
      clearTimeout(timer);
      this.sockets.delete(socket);
      this.loginTimers.delete(peer);
    });
    this.#protocol.injectSocket(socket);
  }

  private serve(connection: ssh2.Connection, peer: string): void {
    connection.on('error', ({ message }) => this.logger.debug(`${peer} failed: ${JSON.stringify(message)}`));
    authenticate(connection, this.authenticator, this.#properties.maxAuthAttempts, (username) => {
      clearTimeout(this.loginTimers.get(peer));
      this.logger.log(`${JSON.stringify(username)} logged in from ${peer}`);
      connection.on('session', (accept) => {
        const session = accept();
        serveShell(session, username, this.shells);
        for (const subsystem of this.subsystems) subsystem.attach(session, username);
      });
    });
  }
}
