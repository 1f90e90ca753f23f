import { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { Logger } from '@nestjs/common';
import type { ServerChannel, Session } from 'ssh2';
import type { ShellFactory } from './shell-factory.js';

/** Runs a shell when the session asks for a prompt or a command. */
export function serveShell(session: Session, username: string, shells: ShellFactory): void {
  let terminal = false;

  async function run(channel: ServerChannel | undefined, command?: string): Promise<void> {
    // ssh2 gives no channel for a session's second request.
    if (!channel) return;
    const output = writerTo(channel, terminal);
    const errors = writerTo(terminal ? channel : channel.stderr, terminal);
    // Writing to a client that has left is an error event, which must not end the application.
    for (const stream of [channel, channel.stderr, output, errors]) stream.on('error', () => channel.close());
    let code = 1;
    try {
      code = await shells.create({ username, command, terminal, input: channel, output, errors }).run();
    } catch (error) {
      new Logger('Sshd').error(`The shell of ${JSON.stringify(username)} threw: ${String(error)}`);
    }
    await Promise.allSettled([finished(output.end()), finished(errors.end())]);
    channel.exit(Number.isInteger(code) ? code : 1);
    channel.end();
  }

  session.on('pty', (accept) => {
    terminal = true;
    accept?.();
  });
  session.on('shell', (accept) => void run(accept()));
  session.on('exec', (accept, _, { command }) => void run(accept(), command));
}

/** The client's terminal is in raw mode, so the server must add the carriage returns. */
function writerTo(target: Writable, terminal: boolean): Writable {
  return new Writable({
    write(chunk: Buffer, _, done): void {
      target.write(terminal ? Buffer.from(chunk.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1') : chunk, done);
    },
  });
}
