import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

const LEAST_ROUNDS = 11;

/** The last statement of each program. `proof` is what it built, and must be equal among those that are compared. */
export const finish = (proof, more = '{}') =>
  `console.log(JSON.stringify({ proof: ${proof}, memory: process.resourceUsage().maxRSS / 1024, ...${more} }));`;

/** Gives a function that runs the main.js of a folder as a whole process, and measures it. */
export const program =
  (root, ...args) =>
  () => {
    const start = performance.now();
    const output = execFileSync(process.execPath, [join(root, 'main.js'), ...args], {
      cwd: root,
      env: {},
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    return { time: performance.now() - start, ...JSON.parse(output.trim().split('\n').at(-1)) };
  };

/** Gives a round in which the programs run in turn. Each round starts with another. */
export function inTurn(programs) {
  const entries = Object.entries(programs);
  return async () => {
    entries.push(entries.shift());
    const results = {};
    for (const [name, run] of entries) results[name] = await run();
    return results;
  };
}

export function assertSame(...results) {
  const proofs = new Set(results.map(({ proof }) => JSON.stringify(proof)));
  if (proofs.size !== 1)
    throw new Error(`The programs built different things:\n${[...proofs].map((one) => one.slice(0, 600)).join('\n')}`);
}

/**
 * Prints a line for each of `rows`, which is a label, two programs, a field of their results and perhaps a target. It
 * runs rounds until each interval is narrower than the distance from its target, or until `seconds` have passed. The
 * first round only warms the file cache.
 */
export async function compare(round, rows, seconds) {
  await round();
  const [rounds, deadline] = [[], Date.now() + seconds * 1000];
  const summaries = () => rows.map((row) => summarise(rounds, row));
  while (rounds.length < LEAST_ROUNDS || (Date.now() < deadline && !summaries().every(({ isSettled }) => isSettled)))
    rounds.push(await round());
  for (const { line } of summaries()) console.log(line);
}

const sorted = (values) => values.toSorted((a, b) => a - b);
export const median = (values) => (sorted(values)[(values.length - 1) >> 1] + sorted(values)[values.length >> 1]) / 2;

/** The median of the ratios within each round, with its 95% confidence interval from their ranks. */
function summarise(rounds, [label, ours, theirs, field, target]) {
  // Programs of different sizes are compared by our own time, and build different things.
  if (field !== 'own') assertSame(...rounds.flatMap((round) => [round[ours], round[theirs]]));
  const ratios = sorted(rounds.map((round) => round[ours][field] / round[theirs][field]));
  const rank = Math.max(0, Math.floor((ratios.length - 1.96 * Math.sqrt(ratios.length)) / 2) - 1);
  const [ratio, low, high] = [median(ratios), ratios[rank], ratios.at(-1 - rank)];
  const medians = [ours, theirs].map((name) => Math.round(median(rounds.map((round) => round[name][field]))));
  const unit = { memory: 'MB', rate: 'req/s' }[field] ?? 'ms';
  const isMet = field === 'rate' ? ratio >= target : ratio <= target;
  const outcome = low <= target && target <= high ? 'undecided' : isMet ? 'met' : 'missed';
  const verdict = target === undefined ? '' : `${field === 'rate' ? '≥' : '≤'} ${target.toFixed(2)}×, ${outcome}`;
  return {
    isSettled: target === undefined || high - low < Math.abs(ratio - target),
    line: `| ${label} | ${ratio.toFixed(3)}× | ${low.toFixed(3)}–${high.toFixed(3)} | ${rounds.length} | ${medians.join(' / ')} ${unit} | ${verdict} |`,
  };
}
