import { nearestName } from '../errors/nearest-name.js';
import { formatName, idOf, isIndex, parseName, type Name } from '../properties/name.js';
import type { Entry, Source } from '../properties/source.js';
import { prefixName } from './bind-class.js';
import { describeClass } from './describe-class.js';
import { isScalar, type Field, type PropertiesClass, type SectionShape, type Shape } from './shape.js';

export interface KnownKeys {
  readonly types: readonly PropertiesClass[];
  /** Keys that something reads without a class. All that is below them counts as known. */
  readonly keys: readonly string[];
}

/** What is known at one key. */
interface Known {
  readonly part: string;
  readonly children: Map<string, Known>;
  readonly shapes: SectionShape[];
  isOpen?: boolean;
}

/** Where a key stops making sense, and the names that would have. */
interface Miss {
  readonly depth: number;
  readonly names: () => string[];
}

/** Suggestions cost far more than look-ups, and nobody reads a thousand. */
const MAX_SUGGESTIONS = 50;

/** Describes each key that sits under a known prefix, or under `nest`, but that nothing reads. */
export function unknownKeys(sources: readonly Source[], { types, keys }: KnownKeys): string[] {
  const root: Known = { part: '', children: new Map(), shapes: [] };
  const nodeAt = (name: Name): Known =>
    name.reduce((node, part) => {
      if (!node.children.has(idOf(part))) node.children.set(idOf(part), { part, children: new Map(), shapes: [] });
      return node.children.get(idOf(part))!;
    }, root);
  nodeAt(['nest']).shapes.push({ kind: 'section', fields: () => [] });
  for (const type of types) nodeAt(prefixName(type)).shapes.push(describeClass(type));
  for (const key of keys) nodeAt(parseName(key)).isOpen = true;

  const lines: string[] = [];
  for (const entry of sources.flatMap(({ traits, entries }) => (traits.checked ? entries : []))) {
    if (isPlainlyKnown(entry.name, root)) continue;
    if (isValueOfPrefix(entry, root)) {
      lines.push(
        `${formatName(entry.name)} has keys of its own, so its value is ignored (${entry.origin}): set those keys, in YAML with a space after each colon`,
      );
      continue;
    }
    const misses = missesOf(entry, root);
    if (misses.length === 0) continue;
    const { name, origin } = entry;
    const depth = Math.max(...misses.map((miss) => miss.depth));
    const names =
      lines.length < MAX_SUGGESTIONS ? misses.flatMap((miss) => (miss.depth === depth ? miss.names() : [])) : [];
    const nearest = nearestName(name.slice(depth).join('-'), names);
    const instead = nearest === undefined ? nearestName(name[depth] ?? '', names) : undefined;
    const meant =
      nearest !== undefined ? [...name.slice(0, depth), nearest] : instead !== undefined && name.with(depth, instead);
    lines.push(
      `${formatName(name)} is not a known property (${origin})${meant ? `: did you mean ${formatName(meant)}?` : ''}`,
    );
  }
  return lines;
}

/** As in `nest.schedule: false`. An argument of one word, such as `--port=80`, may be meant for the program itself. */
function isValueOfPrefix(entry: Entry, root: Known): boolean {
  const { name, origin } = entry;
  let node: Known | undefined = root;
  for (let depth = 0; node && depth < name.length; depth++) {
    if (node.shapes.some((shape) => !missIn(shape, name, depth))) return false;
    node = node.children.get(idOf(name[depth]!));
  }
  if (!node || node.isOpen || node.shapes.length === 0) return false;
  return entry.value.trim() !== '' && !(name.length === 1 && origin.startsWith('argument '));
}

/** The usual case, which needs nothing collected. */
function isPlainlyKnown(name: Name, root: Known): boolean {
  let node: Known | undefined = root;
  for (let depth = 0; node && depth < name.length; depth++) {
    if (node.shapes.length > 0 && !missIn(node.shapes[0]!, name, depth)) return true;
    node = node.children.get(idOf(name[depth]!));
  }
  return false;
}

/** Empty if the key is known, or is under no prefix. */
function missesOf(entry: Entry, root: Known): Miss[] {
  const { name } = entry;
  const misses: Miss[] = [];
  let isClaimed = false;
  let node: Known | undefined = root;
  for (let depth = 0; node; depth++) {
    if (node.isOpen || (depth === name.length && entry.value === '')) return [];
    for (const shape of node.shapes) {
      const miss = missIn(shape, name, depth);
      if (!miss) return [];
      misses.push(miss);
      // A class with no prefix claims nothing, and `--port=80` is no mistake because a class has the prefix `port`.
      isClaimed ||= depth > 0 && name.length > 1;
    }
    const { children }: Known = node;
    misses.push({ depth, names: () => [...children.values()].map(({ part }) => part) });
    node = depth < name.length ? children.get(idOf(name[depth]!)) : undefined;
  }
  return isClaimed ? misses : [];
}

/** Whether the key is a field of the class, or lies below one. */
export function isFieldOf(type: PropertiesClass, name: Name): boolean {
  const prefix = prefixName(type);
  const isBelow = name.length > prefix.length && prefix.every((part, index) => idOf(part) === idOf(name[index]!));
  return isBelow && !missIn(describeClass(type), name, prefix.length);
}

function missIn(shape: Shape, name: Name, depth: number): Miss | undefined {
  const part = name[depth];
  // A value of the wrong form is the binder's to report.
  if (part === undefined) return undefined;
  if (isScalar(shape)) return isIndex(part) ? undefined : { depth, names: () => [] };
  if (shape.kind === 'map' && isScalar(shape.item)) return undefined;
  if (shape.kind !== 'section') return missIn(shape.item, name, depth + 1);
  const fields = fieldsById(shape);
  if (!fields) return undefined;
  const field = fields.get(idOf(part));
  return field
    ? missIn(field.shape, name, depth + 1)
    : { depth, names: () => [...fields.values()].map((one) => one.part) };
}

const indexes = new WeakMap<SectionShape, Map<string, Field> | undefined>();

/** `undefined` for a faulty class, which is reported only if it is bound. */
function fieldsById(shape: SectionShape): Map<string, Field> | undefined {
  const known = indexes.get(shape);
  if (known) return known;
  try {
    if (!indexes.has(shape)) indexes.set(shape, new Map(shape.fields().map((field) => [field.id, field])));
  } catch {
    indexes.set(shape, undefined);
  }
  return indexes.get(shape);
}
