import { limitExceeded, LIMITS } from '../../properties/limits.js';
import { formatName, type Name } from '../../properties/name.js';
import { Source, type Entry, type SourceTraits } from '../../properties/source.js';
import { invalidFile } from '../invalid-file.error.js';

/** Collects what a parser finds in one file, as one source for each of its documents. */
export class DocumentWriter {
  readonly documents: Source[] = [];
  private parts = 0;
  private lineStarts?: number[];

  constructor(
    readonly label: string,
    readonly text: string,
    private readonly traits: SourceTraits,
  ) {}

  startDocument(traits = this.traits): void {
    if (this.documents.length >= LIMITS.documents) throw this.tooMany(`${LIMITS.documents} documents`);
    this.documents.push(new Source(this.label, traits));
  }

  add(name: Name, value: string, line: number, more?: Partial<Entry>): void {
    const entry: Entry = { name, value, origin: this.place(line) };
    let length = 0;
    for (const part of name) length += part.length;
    this.spend(name.length + (length >> 7));
    const alike = this.documents.at(-1)!.add(more ? Object.assign(entry, more) : entry);
    if (alike.length === 1) return;
    this.spend(alike.length);
    const spelling = (one: Entry): string => one.variable ?? formatName(one.name);
    const earlier = alike.find((other) => other.value !== value && spelling(other) === spelling(entry));
    if (earlier) throw this.duplicate(spelling(entry), line, earlier.origin);
  }

  /** Counts work against the limit of the file. */
  spend(parts: number): void {
    this.parts += parts;
    if (this.parts > LIMITS.keyParts) throw this.tooMany(`${LIMITS.keyParts} parts of keys, counting aliases`);
  }

  /** Refuses a file of very many tiny items before a parser has built an object for each. `marks` start an item. */
  assertFewItems(marks: RegExp): void {
    if (this.text.length <= LIMITS.items) return;
    for (let count = 0; marks.test(this.text); count++)
      if (count >= LIMITS.items) throw this.tooMany(`${LIMITS.items} items`);
  }

  place(line: number): string {
    return `${this.label}:${line}`;
  }

  lineAt(offset: number): number {
    if (!this.lineStarts) {
      this.lineStarts = [0];
      for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1))
        this.lineStarts.push(at + 1);
    }
    let low = 0;
    let high = this.lineStarts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  invalid(line: number, problem: string, fix: string): Error {
    return invalidFile(this.place(line), problem, fix);
  }

  duplicate(key: string, line: number, first: string): Error {
    return this.invalid(line, `has a duplicate key: ${key} is already set at ${first}`, 'keep one of the two');
  }

  private tooMany(what: string): Error {
    return limitExceeded(this.label, `has more than ${what}`, 'keep data out of configuration files');
  }

  tooDeep(line: number): Error {
    return limitExceeded(this.place(line), `is nested more than ${LIMITS.nesting} levels deep`, 'nest it less deeply');
  }
}
