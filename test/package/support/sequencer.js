// With no timings from an earlier run, Jest starts the largest file first. install.spec.ts is small and slow, since it
// builds the library from git, and would run last with the other worker idle.
import { statSync } from 'node:fs';

const weight = ({ path }) => (path.endsWith('install.spec.ts') ? Infinity : statSync(path).size);

export default class Sequencer {
  sort(tests) {
    return tests.toSorted((a, b) => weight(b) - weight(a));
  }

  /** Jest calls this after a run. */
  cacheResults() {}
}
