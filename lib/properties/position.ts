import { idOf, isIndex, type Name } from './name.js';
import type { Entry, Source, SourceNode } from './source.js';

export interface Spot {
  readonly source: Source;
  readonly node: SourceNode;
}

/** Gives the value of an entry with its placeholders filled in. */
export type Expand = (entry: Entry) => string;

/** One key, in every source that has something at or below it. */
export class Position {
  /** `spots` are highest first. A source of variables may have several: `A_MAXSIZE`, then `A_MAX_SIZE`. */
  constructor(readonly spots: readonly Spot[]) {}

  static of(sources: readonly Source[]): Position {
    return new Position(sources.map((source) => ({ source, node: source.root })));
  }

  child(part: string): Position {
    const id = idOf(part);
    const spots: Spot[] = [];
    for (const { source, node } of this.spots) {
      if (source.traits.variables && !isIndex(id))
        for (const next of byWords(node, id)) spots.push({ source, node: next });
      else if (node.children?.has(id)) spots.push({ source, node: node.children.get(id)! });
    }
    return new Position(spots);
  }

  /** Follows a key without knowing its type. A list comes whole from one source, so an index looks only there. */
  at(name: Name): Position {
    return name.reduce<Position>((position, part) => (isIndex(part) ? position.whole() : position).child(part), this);
  }

  /** Only the highest source if that has a list here, and otherwise all of them. */
  whole(): Position {
    const top = this.highest();
    return top.spots.some(({ node }) => node.entries || node.children?.has('0')) ? top : this;
  }

  highest(): Position {
    return this.where(({ source }) => source === this.spots[0]!.source);
  }

  where(test: (spot: Spot) => boolean): Position {
    return new Position(this.spots.filter(test));
  }

  /** The ids of the parts that follow. Of a variable, that is the next word. */
  childIds(): Set<string> {
    return new Set(this.spots.flatMap(({ node }) => [...(node.children?.keys() ?? [])]));
  }

  /** The spot of the highest source that has a value at exactly this key. */
  valued(): Spot | undefined {
    return this.spots.find(({ node }) => node.entries);
  }

  /** Where the highest source says something at or below this key. */
  origin(): string | undefined {
    let node = (this.highest().valued() ?? this.spots[0])?.node;
    while (node?.children && !node.entries) [node] = node.children.values();
    return node?.entries?.[0]?.origin;
  }
}

/** A second spelling of the same key in the same source, with another value. Variables have an order instead. */
export function rivalAt({ source, node }: Spot): Entry | undefined {
  return source.traits.variables ? undefined : node.entries!.find(({ value }) => value !== node.entries![0]!.value);
}

/** The nodes reached by words that spell `id` when joined, those of fewer words first. */
export function byWords(node: SourceNode, id: string): SourceNode[] {
  const found: SourceNode[] = [];
  // A word is short, and a key that is looked up may not be.
  for (let length = Math.min(id.length, 256); node.children && length > 0; length--) {
    const next = node.children.get(id.slice(0, length));
    if (next) found.push(...(length === id.length ? [next] : byWords(next, id.slice(length))));
  }
  return found;
}
