import { holdsOneValue, type KeyNode } from '../metadata/key-tree.js';
import { relaxed } from './patterns.js';

/** A key pattern matches the text that leads from one key to another below it, such as `pool.size`. */
export interface KeyPattern {
  /** This pattern matches the text when it is a whole key of a YAML mapping. */
  readonly alone: string;
  /** This pattern matches the text when it continues a dotted key. */
  readonly appended: string;
  /** This is the key that the text leads to. It is `undefined` if any value is allowed there. */
  readonly target?: KeyNode;
}

const INDEX = String.raw`\[\d+\]`;
const BRACKETED = String.raw`\[[^\]]+\]`;

/** Lists the patterns for all keys below a node. Under a known prefix, unknown keys are not allowed. */
export function keyPatternsBelow(node: KeyNode, isUnderPrefix: boolean): KeyPattern[] {
  const childrenAreUnderPrefix = isUnderPrefix || !!node.isPrefix;
  return childPatterns(node, childrenAreUnderPrefix).flatMap((step) => {
    const further = step.target && step.target !== node ? keyPatternsBelow(step.target, childrenAreUnderPrefix) : [];
    const join = ({ appended, target }: KeyPattern): KeyPattern => ({
      alone: step.alone + appended,
      appended: step.appended + appended,
      target,
    });
    return [step, ...further.map(join)];
  });
}

function childPatterns(node: KeyNode, isUnderPrefix: boolean): KeyPattern[] {
  const part = (pattern: string, target?: KeyNode): KeyPattern => ({
    alone: pattern,
    appended: `\\.${pattern}`,
    target,
  });
  const item = (plain: string, bracketed: string): KeyPattern => ({
    alone: `(?:${plain}|${bracketed})`,
    appended: `(?:\\.${plain}|\\.?${bracketed})`,
    target: node.item,
  });
  const rest = (target?: KeyNode): KeyPattern => ({ alone: '.+', appended: String.raw`[.\[].+`, target });

  if (node.kind === 'any') return [rest()];
  if (node.kind === 'list') return [item(String.raw`\d+`, INDEX)];
  // In a map of single values, all the parts that follow make one key.
  if (node.kind === 'map') return [holdsOneValue(node.item!) ? rest(node) : item(String.raw`[^.\[]+`, BRACKETED)];
  const known = [...node.children.values()].map((child) => part(relaxed(child.name.at(-1)!), child));
  if (isUnderPrefix || node.kind !== 'object') return known;
  const names = known.map(({ alone }) => alone).join('|');
  return [...known, part(String.raw`(?!(?:${names})(?:$|[.\[])).+`)];
}
