import { createInterface } from 'node:readline';
import type { Shell, ShellSession } from './shell-factory.js';

const UNKNOWN_COMMAND = 127;

const COMMANDS = new Map<string, (words: string[], session: ShellSession) => string>([
  ['echo', (words) => words.join(' ')],
  ['help', (): string => `Commands: ${[...COMMANDS.keys(), 'exit'].join(', ')}`],
  ['uptime', () => `${Math.floor(process.uptime())} s`],
  ['whoami', (_, { username }) => username],
]);

/** A prompt with a few built-in commands. It starts no process and reads no file. */
export class PromptShell implements Shell {
  constructor(
    private readonly session: ShellSession,
    private readonly prompt: string,
  ) {}

  async run(): Promise<number> {
    const { command, input, output, terminal } = this.session;
    if (command !== undefined) return this.execute(command);
    const lines = createInterface({ input, output, terminal, prompt: this.prompt });
    let open = terminal;
    lines.once('close', () => (open = false));
    if (open) lines.prompt();
    for await (const line of lines) {
      if (line.trim() === 'exit') break;
      this.execute(line);
      if (open) lines.prompt();
    }
    lines.close();
    return 0;
  }

  private execute(line: string): number {
    const [name, ...words] = line.trim().split(/\s+/);
    if (!name || name === 'exit') return 0;
    const command = COMMANDS.get(name);
    if (command) this.session.output.write(`${command(words, this.session)}\n`);
    else this.session.errors.write(`Unknown command ${JSON.stringify(name)}: try help\n`);
    return command ? 0 : UNKNOWN_COMMAND;
  }
}
