import { idOf, isIndex, parseName, type Name } from '../../properties/name.js';
import type { Metadata, PropertyMetadata } from './format.js';

/** One key, with all that is known below it. */
export interface KeyNode {
  readonly name: Name;
  /** A type of the metadata, or just `list` or `map`. */
  kind: string;
  readonly children: Map<string, KeyNode>;
  /** What a list or a map holds. */
  item?: KeyNode;
  /** The items of a list or a map share it. */
  property?: PropertyMetadata;
  description?: string;
  /** Whether a class has this prefix, so that an unknown key below it is a mistake. */
  isPrefix?: boolean;
}

/** Merges metadata. Of two descriptions of one key the first counts, but a class counts before any condition. */
export function keyTree(all: readonly Metadata[]): KeyNode {
  const root = nodeNamed([]);
  for (const { prefix, description } of all.flatMap(({ groups }) => groups).filter(({ prefix }) => prefix !== '')) {
    const node = grow(root, parseName(prefix));
    node.isPrefix = true;
    node.description ??= description;
  }
  const properties = all.flatMap((metadata) => metadata.properties);
  for (const property of properties.filter(({ conditionOnly }) => !conditionOnly)) add(root, property);
  // Longest first: a condition may name a section that holds the key of another.
  const ofConditions = properties.filter(({ conditionOnly }) => conditionOnly);
  for (const property of ofConditions.sort((a, b) => b.key.length - a.key.length)) {
    if (!findKey(root, parseName(property.key))) add(root, property);
  }
  return root;
}

/** The node that describes a key as a user would write it, or `undefined` if nothing reads the key. */
export function findKey(node: KeyNode, [part, ...rest]: Name): KeyNode | undefined {
  if (part === undefined || node.kind === 'any') return node;
  if (node.kind === 'map' && holdsOneValue(node.item!)) return node.item;
  const isItem = node.kind === 'map' || (node.kind === 'list' && isIndex(part));
  const next = isItem ? node.item : node.children.get(idOf(part));
  return next && findKey(next, rest);
}

export function holdsOneValue({ kind }: KeyNode): boolean {
  return !['object', 'list', 'map', 'any'].includes(kind);
}

function add(root: KeyNode, property: PropertyMetadata): void {
  let node = grow(root, parseName(property.key));
  if (node.property) return;
  node.description = property.description ?? node.description;
  for (const kind of property.type.replace(/>+$/, '').split('<')) {
    Object.assign(node, { kind, property });
    if (kind === 'list' || kind === 'map') node = node.item ??= nodeNamed([...node.name, '*']);
  }
}

function grow(root: KeyNode, name: Name): KeyNode {
  return name.reduce((node, part) => {
    if (part === '*') return (node.item ??= nodeNamed([...node.name, part]));
    if (!node.children.has(idOf(part))) node.children.set(idOf(part), nodeNamed([...node.name, part]));
    return node.children.get(idOf(part))!;
  }, root);
}

function nodeNamed(name: Name): KeyNode {
  return { name, kind: 'object', children: new Map() };
}
