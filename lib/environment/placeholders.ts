import { LIMITS } from '../properties/limits.js';
import type { Entry, Source } from '../properties/source.js';
import { DotenvReferences } from './dotenv-references.js';
import { cycle, keyOf, tooDeep, tooLarge, unresolved } from './placeholder-errors.js';

/** The sources in which placeholders are looked up. */
interface Scope {
  readonly sources: readonly Source[];
  find(key: string): Entry | undefined;
}

interface Template {
  readonly text: string;
  /** For the index of each `{` that is closed, this holds the index of its `}`. */
  readonly closers: Int32Array;
  readonly owner: Entry | undefined;
}

/** Fills in `${key:default}` placeholders, and caches the result for each entry. */
export class Placeholders {
  /** The entries whose value something has asked for. */
  readonly used = new Set<Entry>();
  private readonly expanded = new Map<Entry, string>();
  private readonly open = new Set<Entry>();
  private total = 0;

  /** If `unresolvedValue` is set, a placeholder that cannot be resolved gives that value instead of an error. */
  constructor(
    private readonly scope: () => Scope,
    private readonly unresolvedValue?: string,
  ) {}

  valueOf(entry: Entry, depth = 0): string {
    this.used.add(entry);
    if (entry.failure) throw entry.failure();
    if (entry.literal || !entry.value.includes('${')) return entry.value;
    let value = this.expanded.get(entry);
    if (value !== undefined) return value;
    if (this.open.has(entry)) throw cycle([...this.open], entry);
    this.open.add(entry);
    try {
      value = entry.above ? this.fillDotenv(entry, depth) : this.fill(entry.value, entry, depth);
    } finally {
      this.open.delete(entry);
    }
    this.total += value.length;
    if (this.total > LIMITS.expandedTotal) throw tooLarge(entry);
    this.expanded.set(entry, value);
    return value;
  }

  /** `owner` is the entry that `text` is part of. */
  fill(text: string, owner?: Entry, depth = 0): string {
    return this.fillPart({ text, closers: closingBraces(text), owner }, 0, text.length, depth);
  }

  private fillDotenv(entry: Entry, depth: number): string {
    const references = new DotenvReferences(entry, {
      sources: this.scope().sources,
      unresolvedValue: this.unresolvedValue,
      property: (key) => this.find(key),
      valueOf: (other, deeper) => this.valueOf(other, deeper),
    });
    return references.fill(entry.value, depth);
  }

  private find(key: string): Entry | undefined {
    const entry = this.scope().find(key);
    // `port: ${PORT:3000}` refers to the variable PORT and not to itself, although both have the same relaxed name.
    const isItself = entry && this.open.has(entry) && !/[a-z]/.test(key) && keyOf(entry) !== key;
    return isItself ? undefined : entry;
  }

  private fillPart(template: Template, begin: number, end: number, depth: number): string {
    const { text, closers, owner } = template;
    if (depth > LIMITS.placeholderDepth) throw tooDeep(owner);
    let result = '';
    let from = begin;
    for (let index = begin; index < end - 1; index++) {
      if (text[index] !== '$' || text[index + 1] !== '{') continue;
      const close = closers[index + 1]!;
      if (index > from && text[index - 1] === '\\') {
        result += text.slice(from, index - 1);
        from = index;
      } else if (close > 0) {
        result += text.slice(from, index) + this.lookUp(template, index + 2, close, depth + 1);
        if (result.length > LIMITS.expandedLength) throw tooLarge(owner);
        index = close;
        from = close + 1;
      }
    }
    return result + text.slice(from, end);
  }

  private lookUp(template: Template, begin: number, end: number, depth: number): string {
    const { text, closers, owner } = template;
    let colon = begin;
    while (colon < end && (text[colon] !== ':' || text[colon - 1] === '\\')) colon = (closers[colon] || colon) + 1;
    const key = this.fillPart(template, begin, colon, depth).replaceAll('\\:', ':');
    const entry = this.find(key);
    if (entry) return this.valueOf(entry, depth);
    if (colon < end) return this.fillPart(template, colon + 1, end, depth);
    if (this.unresolvedValue !== undefined) return this.unresolvedValue;
    throw unresolved(text.slice(begin, end), owner);
  }
}

/**
 * Warns about each `${NAME:-default}` outside a .env file. That is shell syntax: here the dash becomes part of the
 * default.
 */
export function shellDefaults(sources: readonly Source[]): string[] {
  return sources
    .flatMap(({ traits, entries }) => (traits.checked ? entries : []))
    .filter((entry) => !entry.literal && entry.value.includes(':-') && /(?<!\\)\$\{[A-Z][A-Z\d_]*:-/.test(entry.value))
    .map(
      (entry) =>
        `${keyOf(entry)} has a placeholder with ":-" (${entry.origin}), whose dash is part of the default: remove it, or write the name in lower case if you mean it`,
    );
}

/** The index of the `}` that closes the `${` at `start`, or -1. */
export function closingBrace(text: string, start: number): number {
  return closingBraces(text)[start + 1] || -1;
}

function closingBraces(text: string): Int32Array {
  const closers = new Int32Array(text.length);
  const open: number[] = [];
  for (let index = 0; index < text.length; index++) {
    if (text[index] === '{') open.push(index);
    else if (text[index] === '}' && open.length > 0) closers[open.pop()!] = index;
  }
  return closers;
}
