import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** The last statement of each program. `proof` is what it built, and must be equal among those that are compared. */
export const finish = (proof, more = '{}') =>
  `console.log(JSON.stringify({ proof: ${proof}, memory: process.resourceUsage().maxRSS / 1024, ...${more} }));`;

function runOnce([root, ...args]) {
  const start = performance.now();
  const output = execFileSync(process.execPath, [join(root, 'main.js'), ...args], {
    cwd: root,
    env: {},
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return { time: performance.now() - start, ...JSON.parse(output.trim().split('\n').at(-1)) };
}

/** Runs whole processes in turn, each round starting with another. The first round only warms the file cache. */
export function race(programs, rounds) {
  const entries = Object.entries(programs).map(([name, command]) => [name, [command].flat()]);
  const results = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    const first = round % entries.length;
    for (const [name, command] of [...entries.slice(first), ...entries.slice(0, first)]) {
      const result = runOnce(command);
      if (round > 0) results[name].push(result);
    }
  }
  return results;
}

export function assertSame(...programs) {
  const proofs = new Set(programs.flat().map(({ proof }) => JSON.stringify(proof)));
  if (proofs.size !== 1)
    throw new Error(`The programs built different things:\n${[...proofs].map((one) => one.slice(0, 600)).join('\n')}`);
}

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];

/** One line of the result: the median of the ratios within each round, and their middle half. */
export function row(label, ours, theirs, field, target) {
  const ratios = ours.map((result, round) => result[field] / theirs[round][field]);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share).toFixed(2));
  const medians = [ours, theirs].map((results) =>
    Math.round(
      quantile(
        results.map((result) => result[field]),
        0.5,
      ),
    ),
  );
  const unit = { memory: 'MB', rate: 'req/s' }[field] ?? 'ms';
  const isMet = field === 'rate' ? median >= target : median <= target;
  const verdict =
    target === undefined ? '' : `${field === 'rate' ? '≥' : '≤'} ${target.toFixed(2)}×, ${isMet ? 'met' : 'missed'}`;
  console.log(`| ${label} | ${median}× | ${low}–${high} | ${medians.join(' / ')} ${unit} | ${verdict} |`);
}
