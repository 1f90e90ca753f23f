import { AutoConfigError } from '../errors/auto-config.error.js';

export interface Output {
  readonly out: (text: string) => void;
  readonly error: (text: string) => void;
}

export interface Flag {
  /** What its value is called in the help. A flag without one is a switch. */
  readonly value?: string;
  /** Its value when it is given without one. */
  readonly implied?: string;
  readonly help: string;
}

export interface Invocation extends Output {
  /** The application's folder. */
  readonly root: () => string;
  /** The words after the command's name. */
  readonly operands: readonly string[];
  /** Arguments of the form `--a.b=c`. */
  readonly properties: readonly string[];
  /** All values of a flag, in order; a switch that is given has one. */
  readonly values: (flag: string) => string[];
  readonly value: (flag: string) => string | undefined;
}

export interface Command {
  readonly summary: string;
  /** What each required operand is called in the help. */
  readonly operands?: readonly string[];
  readonly flags: Readonly<Record<string, Flag>>;
  readonly takesProperties?: boolean;
  /** Gives the exit code: 0, or 1 if what it checked does not hold. */
  run(invocation: Invocation): number | Promise<number>;
}

/** Where to say what was done: with --json, the standard output holds nothing but the JSON. */
export function besideJson({ out, error, value }: Invocation): Output {
  return { out: value('json') === undefined ? out : error, error };
}

/** Ends the command with the exit code 2. */
export function usageError(summary: string, fix: string): AutoConfigError {
  return new AutoConfigError({ code: 'AUTOCONFIG_USAGE', summary, culprit: 'the command line', fix });
}
