import { Binder } from '../binding/binder.js';
import { Findings } from '../binding/findings.js';
import { invalidProperties } from '../binding/invalid-properties.error.js';
import type { Shape } from '../binding/shape.js';
import { LIMITS } from '../properties/limits.js';
import { formatName, isIndex, parseName } from '../properties/name.js';
import { Position, rivalAt, type Expand } from '../properties/position.js';
import type { Entry, Source } from '../properties/source.js';
import { Placeholders } from './placeholders.js';

/** Reads keys from a fixed list of sources, highest first. */
export class Lookup {
  readonly root: Position;
  readonly placeholders: Placeholders;
  readonly expand: Expand = (entry) => this.placeholders.valueOf(entry);

  private wider?: Lookup;

  /** `widen` gives the look-up that placeholders refer to, if it is not this one. */
  constructor(
    readonly sources: readonly Source[],
    widen?: () => Lookup,
    readonly standIn?: string,
  ) {
    this.placeholders = new Placeholders(() => (this.wider ??= widen?.() ?? this), standIn);
    this.root = Position.of(sources);
  }

  at(key: string): Position {
    // No key has more parts, and a placeholder may name anything.
    return this.root.at(parseName(key).slice(0, LIMITS.nesting + 1));
  }

  find(key: string): Entry | undefined {
    const spot = this.at(key).valued();
    if (!spot) return undefined;
    const entries = spot.node.entries!;
    const exact =
      entries.length > 1 ? entries.find(({ name, variable }) => (variable ?? formatName(name)) === key) : undefined;
    const rival = exact?.variable === undefined && rivalAt(spot);
    if (!rival || exact) return exact ?? entries[0];
    throw invalidProperties([`${key} is set twice, in two spellings (${entries[0]!.origin} and ${rival.origin})`]);
  }

  get(key: string): string | undefined {
    const entry = this.find(key);
    return entry && this.expand(entry);
  }

  has(key: string): boolean {
    return this.holdsValue(this.at(key));
  }

  list(key: string): string[] | undefined {
    return this.typed(key, { kind: 'list', item: { kind: 'string' } }) as string[] | undefined;
  }

  flag(key: string): boolean | undefined {
    return this.typed(key, { kind: 'boolean' }) as boolean | undefined;
  }

  private typed(key: string, shape: Shape): unknown {
    const findings = new Findings();
    const value = new Binder(this.expand, findings).bind(shape, this.at(key), parseName(key));
    if (findings.problems.length > 0) throw invalidProperties(findings.problems);
    return value;
  }

  private holdsValue(position: Position): boolean {
    const entry = position.valued()?.node.entries![0];
    // A value that cannot be read is an error for whoever reads it, and not for whoever asks about its section.
    if (entry && (entry.failure || this.expand(entry).trim() !== '')) return true;
    const list = position.whole();
    return [...position.childIds()].some((id) => this.holdsValue((isIndex(id) ? list : position).child(id)));
  }
}
