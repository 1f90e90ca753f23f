import { idOf } from '../properties/name.js';
import { parseBoolean } from './boolean.js';
import { parseDataSize, parseDuration, parseNumber } from './quantities.js';
import type { ScalarShape } from './shape.js';

/** The value that `text` stands for, or `undefined` if it is not of that type. */
export function convert(text: string, shape: ScalarShape): string | number | boolean | undefined {
  switch (shape.kind) {
    case 'string':
      return text;
    case 'number':
      return parseNumber(text);
    case 'boolean':
      return parseBoolean(text);
    case 'duration':
      return parseDuration(text);
    case 'data-size':
      return parseDataSize(text);
    case 'enum': {
      const word = text.trim();
      const only = (matches: typeof shape.members): string | number | undefined =>
        new Set(matches.map(([, value]) => value)).size === 1 ? matches[0]![1] : undefined;
      // To `idOf`, -1 is 1.
      const isLike = (other: string | number): boolean =>
        /[a-z]/i.test(word) && idOf(String(other).trim()) === idOf(word);
      return (
        shape.members.find(([, value]) => String(value) === word)?.[1] ??
        only(shape.members.filter(([, value]) => isLike(value))) ??
        only(shape.members.filter(([name]) => isLike(name)))
      );
    }
  }
}

/** Completes "… must be", for text that `convert` has refused. */
export function expectation(text: string, shape: ScalarShape): string {
  const comma = /\d,\d/.test(text) ? ', with a point for decimals and no comma' : '';
  if (shape.kind === 'enum') return `one of ${allowedValues(shape).join(', ')}`;
  if (shape.kind === 'duration') return `a duration such as 500ms, 30s or 1h30m${comma}`;
  if (shape.kind === 'data-size') return `a size such as 512KB or 10MB${comma}`;
  if (shape.kind === 'boolean') return 'true or false';
  return /^\s*[+-]?\d+\s*$/.test(text) ? 'a number small enough to be held exactly' : `a number${comma}`;
}

/** As they are best written in a file. */
export function allowedValues({ members }: Extract<ScalarShape, { kind: 'enum' }>): string[] {
  return members.map(([name, value]) => (typeof value === 'number' ? name.trim() : value));
}
