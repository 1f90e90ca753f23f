#!/usr/bin/env node
import { runCli } from './run-cli.js';

void runCli(process.argv.slice(2), {
  out: (text) => process.stdout.write(`${text}\n`),
  error: (text) => process.stderr.write(`${text}\n`),
}).then((code) => {
  // Loading the application's modules may have left a timer or a socket behind.
  // eslint-disable-next-line no-restricted-properties -- this is the program, not the library
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
});
