import { holdsOneValue, type KeyNode } from '../metadata/key-tree.js';
import { relaxed } from './patterns.js';

/** A way from one key to another below it, as a pattern for what is written between them. */
export interface Route {
  /** As the key of a mapping. */
  readonly alone: string;
  /** After the start of a dotted key. */
  readonly appended: string;
  /** `undefined` where anything goes. */
  readonly target?: KeyNode;
}

const INDEX = String.raw`\[\d+\]`;
const BRACKETED = String.raw`\[[^\]]+\]`;

/** Every route from a node. `isClaimed` says whether it lies under a known prefix, where nothing unknown may be. */
export function routesFrom(node: KeyNode, isClaimed: boolean): Route[] {
  const claimed = isClaimed || !!node.isPrefix;
  return stepsFrom(node, claimed).flatMap((step) => {
    const further = step.target && step.target !== node ? routesFrom(step.target, claimed) : [];
    const join = ({ appended, target }: Route): Route => ({
      alone: step.alone + appended,
      appended: step.appended + appended,
      target,
    });
    return [step, ...further.map(join)];
  });
}

function stepsFrom(node: KeyNode, isClaimed: boolean): Route[] {
  const part = (pattern: string, target?: KeyNode): Route => ({ alone: pattern, appended: `\\.${pattern}`, target });
  const item = (plain: string, bracketed: string): Route => ({
    alone: `(?:${plain}|${bracketed})`,
    appended: `(?:\\.${plain}|\\.?${bracketed})`,
    target: node.item,
  });
  const rest = (target?: KeyNode): Route => ({ alone: '.+', appended: String.raw`[.\[].+`, target });

  if (node.kind === 'any') return [rest()];
  if (node.kind === 'list') return [item(String.raw`\d+`, INDEX)];
  // In a map of single values, all the parts that follow make one key.
  if (node.kind === 'map') return [holdsOneValue(node.item!) ? rest(node) : item(String.raw`[^.\[]+`, BRACKETED)];
  const known = [...node.children.values()].map((child) => part(relaxed(child.name.at(-1)!), child));
  if (isClaimed || node.kind !== 'object') return known;
  const names = known.map(({ alone }) => alone).join('|');
  return [...known, part(String.raw`(?!(?:${names})(?:$|[.\[])).+`)];
}
