import type { Command } from '../command.js';
import { init } from './init.command.js';
import { metadata } from './metadata.command.js';
import { newStarter } from './new.command.js';
import { schema } from './schema.command.js';

/** These commands work on source files, and never load the application. */
export const AUTHOR_COMMANDS: Readonly<Record<string, Command>> = { metadata, schema, init, new: newStarter };
