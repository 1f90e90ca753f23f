import { readFileSync } from 'node:fs';

/** The rows of one file of test/conformance, for `it.each`. */
export function cases(name: string): any[] {
  return JSON.parse(readFileSync(new URL(`../conformance/${name}.json`, import.meta.url), 'utf8'));
}
