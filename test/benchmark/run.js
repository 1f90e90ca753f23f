// npm run bench -- [--rounds 25] [case...]
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { binding } from './binding.js';
import { middleware, requests } from './requests.js';
import { sample } from './sample.js';
import { dormant, nothing, scale, twenty } from './start-up.js';
import { writePackages } from './starters.js';
import { install } from './workspace.js';

const CASES = { twenty, dormant, nothing, scale, binding, requests, middleware, sample };
const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '25' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(CASES, name));
if (unknown) throw new Error(`There is no case named ${unknown}. Use ${Object.keys(CASES).join(', ')}.`);

install();
writePackages(1000);
console.log(
  `Node.js ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB\n`,
);
console.log('| Case | Ratio | Middle half | Medians | Target |\n| --- | --- | --- | --- | --- |');
for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) await CASES[name](Number(values.rounds));
