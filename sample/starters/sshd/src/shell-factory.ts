import type { Readable, Writable } from 'node:stream';

export interface ShellSession {
  readonly username: string;
  /** What follows the host in `ssh host command`. Absent when the client wants a prompt. */
  readonly command?: string;
  /** Whether the client has a terminal. If so, input comes key by key, and the shell must echo it. */
  readonly terminal: boolean;
  /** Ends when the client has no more to send, or is gone. */
  readonly input: Readable;
  readonly output: Writable;
  readonly errors: Writable;
}

export interface Shell {
  /** Gives the exit code. The server then closes the session. */
  run(): number | Promise<number>;
}

/** Makes the shell of each session. Provide the token yourself to replace the built-in prompt. */
export abstract class ShellFactory {
  abstract create(session: ShellSession): Shell;
}
