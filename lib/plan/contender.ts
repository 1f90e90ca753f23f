import type { Definition } from '../configuration/definition.js';
import type { Candidate } from '../discovery/candidate.js';
import type { ModuleNode } from './module-node.js';
import type { Offer } from './offers.js';

/** A candidate with all that is known so far about what it would bring. */
export interface Contender extends Candidate {
  /** Absent when it is excluded or failed a check of its manifest. */
  readonly definition?: Definition;
  /** Absent while an `imports` function has not been called. */
  readonly imports?: readonly ModuleNode[];
  /** Configurations that its `imports` enable by hand. */
  readonly enables?: readonly Definition['type'][];
  readonly offers: readonly Offer[];
}

/** The properties that its manifest entry, its conditions and those of its methods read. */
export function conditionKeys({ entry, definition }: Contender): string[] {
  const conditions = (definition ? [definition, ...definition.methods] : []).flatMap((one) => one.conditions);
  return [...(entry?.onProperty ?? []), ...conditions.flatMap(({ keys }) => keys ?? [])];
}

/** As errors name it. */
export function ownerName({ name, packageName }: Candidate): string {
  return `${name} in ${packageName}`;
}
