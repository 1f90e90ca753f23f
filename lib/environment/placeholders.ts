import { AutoConfigError } from '../errors/auto-config.error.js';
import { limitExceeded, LIMITS } from '../properties/limits.js';
import { formatName } from '../properties/name.js';
import type { Entry, Source } from '../properties/source.js';
import { variableName } from '../properties/variable-name.js';

interface Template {
  readonly text: string;
  /** At the index of each `{` that is closed, the index of its `}`. */
  readonly closers: Int32Array;
  readonly owner: Entry | undefined;
}

/** Fills in `${key:default}`. Each entry is expanded once. */
export class Placeholders {
  private readonly expanded = new Map<Entry, string>();
  private readonly open = new Set<Entry>();
  private total = 0;

  /** `standIn` takes the place of what would be an unresolved placeholder. */
  constructor(
    private readonly find: (key: string) => Entry | undefined,
    private readonly standIn?: string,
  ) {}

  valueOf(entry: Entry, depth = 0): string {
    if (entry.literal || !entry.value.includes('${')) return entry.value;
    let value = this.expanded.get(entry);
    if (value !== undefined) return value;
    if (this.open.has(entry)) throw cycle([...this.open], entry);
    this.open.add(entry);
    try {
      value = this.fill(entry.value, entry, depth);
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

  private fillPart(template: Template, begin: number, end: number, depth: number): string {
    const { text, closers, owner } = template;
    if (depth > LIMITS.placeholderDepth) {
      throw limitExceeded(
        subject(owner),
        `has placeholders more than ${LIMITS.placeholderDepth} deep`,
        'refer to the value directly',
      );
    }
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
    // `port: ${PORT:3000}` means the variable, though the relaxed name of the key is the same.
    const isItself = entry && this.open.has(entry) && !/[a-z]/.test(key) && keyOf(entry) !== key;
    if (entry && !isItself) return this.valueOf(entry, depth);
    if (colon < end) return this.fillPart(template, colon + 1, end, depth);
    if (this.standIn !== undefined) return this.standIn;
    throw unresolved(text.slice(begin, end), owner);
  }
}

/** Describes each `${NAME:-default}`, which in a shell or a Compose file means what `${NAME:default}` does here. */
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

function keyOf(entry: Entry): string {
  return entry.variable ?? formatName(entry.name);
}

function subject(owner: Entry | undefined): string {
  return owner ? `${keyOf(owner)} (${owner.origin})` : 'The text';
}

function unresolved(key: string, owner: Entry | undefined): AutoConfigError {
  // What looks like a placeholder may be the middle of a password.
  const maybeSecret =
    owner && owner.value !== `\${${key}}` && /pass|pwd|secret|token|key|credential/i.test(keyOf(owner));
  const isNamed = /^[\w.[\] -]{1,100}$/.test(key) && !maybeSecret;
  return new AutoConfigError({
    code: 'AUTOCONFIG_UNRESOLVED_PLACEHOLDER',
    summary: `${subject(owner)} has an unresolved placeholder${isNamed ? `, since "${key}" is not set` : ''}`,
    culprit: owner ? keyOf(owner) : 'the text',
    fix: `set ${isNamed ? variableName(key.trim()) : 'what it names'}, give it a default as in \${key:default}, or write \\\${ if it is plain text`,
  });
}

function cycle(open: readonly Entry[], entry: Entry): AutoConfigError {
  const loop = [...open.slice(open.indexOf(entry)), entry];
  return new AutoConfigError({
    code: 'AUTOCONFIG_PLACEHOLDER_CYCLE',
    summary: `${subject(entry)} has placeholders that form a cycle, ${loop.map(keyOf).join(' → ')}`,
    culprit: keyOf(entry),
    fix: 'give one of these a value that does not refer to the others',
  });
}

function tooLarge(owner: Entry | undefined): AutoConfigError {
  return limitExceeded(
    subject(owner),
    'grows too large when its placeholders are filled in',
    'keep large values in files of their own',
  );
}
