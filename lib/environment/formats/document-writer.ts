import { limitExceeded, LIMITS } from '../../properties/limits.js';
import { formatName, type Name } from '../../properties/name.js';
import { Source, type Entry, type SourceTraits } from '../../properties/source.js';
import { invalidFile } from '../invalid-file.error.js';

/** Collects what a parser finds in one file, as one source for each of its documents. */
export class DocumentWriter {
  readonly documents: Source[] = [];
  private spelled = new Map<string, Entry>();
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
    this.spelled = new Map();
  }

  add(name: Name, value: string, line: number, more?: Partial<Entry>): void {
    const entry = { name, value, origin: this.place(line), ...more };
    const key = entry.variable ?? name.join('\0');
    this.spend(name.length + (key.length >> 7));
    const earlier = this.spelled.get(key);
    if (earlier && earlier.value !== value)
      throw this.duplicate(entry.variable ?? formatName(name), line, earlier.origin);
    if (earlier) return;
    this.spelled.set(key, entry);
    this.documents.at(-1)!.add(entry);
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
    let [low, high] = [0, this.lineStarts.length];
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
