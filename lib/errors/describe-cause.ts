import { AutoConfigError } from './auto-config.error.js';

/** The message of a caught error as detail lines: Nest logs only the outermost error, not its `cause`. */
export function describeCause(cause: unknown): string[] {
  const message = (cause as Partial<Error> | null | undefined)?.message ?? String(cause);
  const lines = String(message)
    .split('\n')
    .map((line) => line.trim());
  return cause instanceof AutoConfigError ? lines.filter((line) => !line.startsWith('Fix: ')) : lines;
}
