import { LIMITS } from '../properties/limits.js';
import { parseName } from '../properties/name.js';
import { Position } from '../properties/position.js';
import type { Entry, Source } from '../properties/source.js';
import { invalidFile } from './invalid-file.error.js';
import { tooDeep, tooLarge, unresolved } from './placeholder-errors.js';
import { wordsOf } from './sources/variables.js';

interface Context {
  /** All sources, highest first. */
  readonly sources: readonly Source[];
  /** What an unresolved reference gives, in place of an error. */
  readonly standIn: string | undefined;
  /** Finds a key by its relaxed name, as a placeholder in any other file does. */
  property(key: string): Entry | undefined;
  valueOf(entry: Entry, depth: number): string;
}

const NAME = /^[A-Za-z_]\w*/;
/** A key that no shell takes for a variable: it has a dot or a bracket, or is built from another reference. */
const PROPERTY_KEY = /^(?:\[|\$\{|[A-Za-z_]\w*(?:[.[]|\$\{))/;
/** The `:1:2`, `::2`, `: -1`, `:(-1)` and `:1+1` with which Bash takes a part of a value, once white space is gone. */
const SUBSTRING = /^:(?:\d*:-?\d+|-\d+(?::.*)?|\(-?\d+\)(?::.*)?|\d+[+*]\d+)$/;
/** After a colon, the name of a variable that Bash would take for an offset. */
const OFFSET_VARIABLE = /^:(?:\$?([A-Za-z_]\w*)|\$\{(\w+)\})(?::-?\d+)?$/;
const PLAIN_TEXT = 'or put the value in single quotes if it is plain text';

/**
 * Fills in the `${…}` of one line of a .env file. A form on which a shell and Compose agree gives their answer, and any
 * other form of theirs is an error. `${key.name}` and `${key:default}` are placeholders, as in our other files.
 */
export class DotenvReferences {
  constructor(
    private readonly owner: Entry,
    private readonly context: Context,
  ) {}

  /** `isWord` is true for the text after an operator such as `:-`, where a name needs no braces. */
  fill(text: string, depth: number, isWord = false): string {
    if (depth > LIMITS.placeholderDepth) throw tooDeep(this.owner);
    const marks = isWord ? /\\?\$\{|\$[A-Za-z_]\w*|\$[\d$(@*#?!-]|["'`\\]|^~/g : /\\{0,2}\$\{|\$\$\{?/g;
    let result = '';
    let from = 0;
    for (let match = marks.exec(text); match; match = marks.exec(text)) {
      const [mark] = match;
      result += text.slice(from, match.index);
      if (mark === '${') {
        const close = closingBrace(text, marks.lastIndex);
        if (close < 0) throw this.invalid('has a ${ that is not closed', `close it with }, ${PLAIN_TEXT}`);
        result += this.reference(text.slice(marks.lastIndex, close), depth + 1);
        marks.lastIndex = close + 1;
      } else if (!isWord && mark !== '\\\\${') {
        // A shell escapes a reference as `\${`, and Compose as `$${`. Compose also writes `$$` for a dollar sign just
        // before a reference. Any other `$$` is kept, since it may be part of a password.
        if (mark !== '$$') result += '${';
        else result += text.startsWith('${', marks.lastIndex) ? '$' : mark;
      } else if (/^\$[A-Za-z_]/.test(mark)) {
        result += this.reference(mark.slice(1), depth + 1);
      } else {
        throw this.unclear();
      }
      if (result.length > LIMITS.expandedLength) throw tooLarge(this.owner);
      from = marks.lastIndex;
    }
    return result + text.slice(from);
  }

  /** `body` is what stands between the braces. */
  private reference(body: string, depth: number): string {
    if (depth > LIMITS.placeholderDepth) throw tooDeep(this.owner);
    if (PROPERTY_KEY.test(body)) return this.placeholder(body, depth);
    const name = NAME.exec(body)?.[0];
    if (name === undefined) throw this.unsupported();
    const rest = body.slice(name.length);
    const variable = this.variable(name);
    if (rest === '') return variable ? this.context.valueOf(variable, depth) : this.unsetVariable(name, depth);
    if (!variable && /^[a-z][a-z\d]*-[a-z]/.test(body)) return this.dashedKey(body, depth);

    const operator = /^:?[-+?]/.exec(rest)?.[0];
    if (operator) return this.operation(name, variable, operator, rest.slice(operator.length), depth);
    if (!/^:(?!=)/.test(rest) || SUBSTRING.test(rest.replace(/\s/g, ''))) throw this.unsupported();
    if (!variable)
      return name === this.owner.variable ? this.fill(rest.slice(1), depth) : this.placeholder(body, depth);
    // `${PORT:3000}` has a default, but `${COMMIT:7}` may as well ask Bash for the value from that offset on.
    const value = this.context.valueOf(variable, depth);
    const [, bare, braced] = OFFSET_VARIABLE.exec(rest) ?? [];
    const offsetName = bare ?? braced;
    const offset = Number(offsetName === undefined ? rest.slice(1) : this.variable(offsetName)?.value);
    if (offset > 0 && offset < value.length) throw this.unsupported();
    return value;
  }

  /** In `${web-shop.url}` the dash may be part of a key, or start a shell's default. Only a key that is set settles it. */
  private dashedKey(body: string, depth: number): string {
    const key = body.split(':', 1)[0]!;
    const entry = this.context.property(this.fill(key, depth));
    if (entry) return this.context.valueOf(entry, depth);
    const fix = 'set that key; for a default, write ${name:-default}, or ${key:default} with the key in camel case';
    return this.missing(key, 'is not set', fix);
  }

  private operation(name: string, variable: Entry | undefined, operator: string, word: string, depth: number): string {
    const value = (): string => this.context.valueOf(variable!, depth);
    // With a colon, an empty variable counts as unset.
    const isSet = variable !== undefined && !(operator.startsWith(':') && value() === '');
    if (operator.endsWith('?')) {
      if (isSet) return value();
      return this.missing(name, variable ? 'is empty' : 'is not set', 'set the variable that it requires');
    }
    if (isSet === operator.endsWith('+')) return this.fill(word, depth, true);
    // The word is not used, but tools would disagree on the brace that ends it.
    const isOpen = (quote: string): boolean => word.split(quote).length % 2 === 0;
    if (/(?<!\$)\{|\\$/.test(word) || isOpen('"') || isOpen("'")) throw this.unclear();
    return isSet ? value() : '';
  }

  /** A shell would fill in nothing here, which is seldom what was meant. The name may be a key of another file. */
  private unsetVariable(name: string, depth: number): string {
    if (name === this.owner.variable) return this.missing(name);
    const entry = this.context.property(name);
    if (entry && entry.variable === undefined) return this.context.valueOf(entry, depth);
    if (entry?.variable !== name) return this.missing(name);
    return this.missing(name, 'is set only further down', `move ${entry.origin} above the line that refers to it`);
  }

  private placeholder(body: string, depth: number): string {
    let colon = 0;
    while (colon < body.length && (body[colon] !== ':' || body[colon - 1] === '\\'))
      colon = body.startsWith('${', colon) ? closingBrace(body, colon + 2) + 1 || body.length : colon + 1;
    const written = body.slice(0, colon);
    const entry = this.context.property(this.fill(written, depth).replaceAll('\\:', ':'));
    if (entry) return this.context.valueOf(entry, depth);
    return colon < body.length ? this.fill(body.slice(colon + 1), depth) : this.missing(written);
  }

  /**
   * The variable of exactly this name. As in Compose, a real one comes first, and of the file only the lines above
   * count. An argument or an option that outranks the file overrides a variable here as it does everywhere.
   */
  private variable(name: string): Entry | undefined {
    const { owner } = this;
    let isAboveOwnFile = true;
    for (const source of this.context.sources) {
      let found: Entry | undefined;
      if (source.entries[0]?.above && owner.origin.startsWith(`${source.label}:`)) {
        isAboveOwnFile = false;
        found = owner.above!(name);
        // A variable that refers to itself does not mean a lower file, which may refer back to it.
        if (name === owner.variable) return found;
      } else if (source.traits.variables) {
        found = variableIn(source, name);
      } else if (isAboveOwnFile) {
        found = Position.of([source]).at(parseName(name)).valued()?.node.entries![0];
      }
      if (found) return found;
    }
    // The defaults file of a starter is not yet among the sources while its profiles are checked.
    return owner.above!(name);
  }

  private missing(key: string, state?: string, fix?: string): string {
    if (this.context.standIn === undefined) throw unresolved(key, this.owner, state, fix);
    return this.context.standIn;
  }

  private unsupported(): Error {
    return this.invalid(
      'has a form of ${…} that is not supported',
      `use \${NAME}, \${NAME:-default}, \${NAME:+other} or \${NAME:?message}, ${PLAIN_TEXT}`,
    );
  }

  private unclear(): Error {
    return this.invalid(
      'has a quote, a backslash, a brace, ~ or $ at a ${…}, where a shell and Compose read it differently',
      `give that text a variable of its own, in single quotes, and refer to that, ${PLAIN_TEXT}`,
    );
  }

  private invalid(problem: string, fix: string): Error {
    return invalidFile(this.owner.origin, `sets ${this.owner.variable} to a value that ${problem}`, fix);
  }
}

/** Case does not count in the name of a mounted secret, nor on Windows in that of a real variable. */
function variableIn(source: Source, name: string): Entry | undefined {
  const ignoresCase = source.traits.mounted || (process.platform === 'win32' && !source.entries[0]?.above);
  const isNamed = ({ variable }: Entry): boolean =>
    ignoresCase ? variable?.toUpperCase() === name.toUpperCase() : variable === name;
  const { spots } = Position.of([source]).child(wordsOf(name).join(''));
  return spots.flatMap(({ node }) => node.entries ?? []).find(isNamed);
}

/** The index of the `}` that ends the reference whose body starts at `start`, or -1. */
function closingBrace(text: string, start: number): number {
  // In a placeholder's default all braces nest, as in `${a.b:{x}}`. For a shell only those of references do.
  const isShell = /^\w+:?[-+?]/.test(text.slice(start, start + 256));
  let depth = 1;
  for (let index = start; index < text.length; index++) {
    if (text[index] === '{' && (!isShell || text[index - 1] === '$')) depth++;
    else if (text[index] === '}' && --depth === 0) return index;
  }
  return -1;
}
