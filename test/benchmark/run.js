// npm run bench -- [--seconds 120] [case...]
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { binding } from './binding.js';
import { middleware, requests } from './requests.js';
import { service, serviceRequests } from './service.js';
import { dormant, nothing, scale, twenty } from './start-up.js';
import { writePackages } from './starters.js';
import { install } from './workspace.js';

const CASES = { service, serviceRequests, twenty, dormant, nothing, scale, binding, requests, middleware };
const { values, positionals } = parseArgs({
  options: { seconds: { type: 'string', default: '120' } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(CASES, name));
if (unknown) throw new Error(`There is no case named ${unknown}. Use ${Object.keys(CASES).join(', ')}.`);

install();
writePackages(1000);
console.log(
  `Node.js ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB\n`,
);
console.log('| Case | Ratio | 95% interval | Rounds | Medians | Target |\n| --- | --- | --- | --- | --- | --- |');
for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) await CASES[name](Number(values.seconds));
