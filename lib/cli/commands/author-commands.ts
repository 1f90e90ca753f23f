import type { Command } from '../command.js';

/** The commands that work on source files, and never load the application. */
export const AUTHOR_COMMANDS: Readonly<Record<string, Command>> = {};
