import { limitExceeded, LIMITS } from './limits.js';
import { idOf, type Name } from './name.js';

export interface Entry {
  /** For a variable, its words in lower case. */
  readonly name: Name;
  /** As written: placeholders are not filled in. For a mounted file, getting it reads the file, which may throw. */
  readonly value: string;
  /** Such as `application.yml:4` or `environment variable SHOP_NAME`. */
  readonly origin: string;
  /** The name of the variable, if it is one. */
  readonly variable?: string;
  /** Whether `${…}` in it is plain text. */
  readonly literal?: boolean;
  /** An argument with no `=`. */
  readonly bare?: boolean;
  /** Builds the error for a value that cannot be read. It is thrown only if something uses the value. */
  readonly failure?: () => Error;
  /** Only a line of a .env file has this. It finds the last line above it that sets a variable. */
  readonly above?: (variable: string) => Entry | undefined;
}

export interface SourceNode {
  /** More than one if the source spells the name in several ways. */
  entries?: Entry[];
  /** By the id of the next part. */
  children?: Map<string, SourceNode>;
}

export interface SourceTraits {
  /** Its keys are names of variables, where `_` may end a part or only a word. */
  readonly variables?: boolean;
  /** All its keys are meant for us, so one that nothing reads is likely a mistake. */
  readonly checked?: boolean;
  /** Mounted files, any of which may be a secret. */
  readonly mounted?: boolean;
}

/** The properties of one file, document, option or set of variables. */
export class Source {
  readonly root: SourceNode = {};
  readonly entries: Entry[] = [];
  /** The nodes along the last name, most of which the next one shares. */
  private readonly trail: SourceNode[] = [this.root];

  constructor(
    readonly label: string,
    readonly traits: SourceTraits = {},
  ) {}

  /** Gives the entries that now have the same relaxed name. */
  add(entry: Entry): readonly Entry[] {
    if (entry.name.length > LIMITS.nesting) {
      throw limitExceeded(entry.origin, `has a key of more than ${LIMITS.nesting} parts`, 'nest it less deeply');
    }
    const { name } = entry;
    const { trail } = this;
    const last = this.entries.at(-1)?.name ?? [];
    let depth = 0;
    while (depth < name.length && name[depth] === last[depth]) depth++;
    for (; depth < name.length; depth++) {
      const children = (trail[depth]!.children ??= new Map<string, SourceNode>());
      const id = idOf(name[depth]!);
      let next = children.get(id);
      if (!next) children.set(id, (next = {}));
      trail[depth + 1] = next;
    }
    this.entries.push(entry);
    const node = trail[name.length]!;
    if (node.entries) node.entries.push(entry);
    return (node.entries ??= [entry]);
  }
}

/** The entries at and below a node, each with the number of parts by which it is below. */
export function entriesBelow(node: SourceNode, depth = 0, found: [Entry, number][] = []): [Entry, number][] {
  for (const entry of node.entries ?? []) found.push([entry, depth]);
  for (const child of node.children?.values() ?? []) entriesBelow(child, depth + 1, found);
  return found;
}
