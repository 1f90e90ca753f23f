import { prefixName } from '../../binding/bind-class.js';
import { describeClass } from '../../binding/describe-class.js';
import type { PropertiesClass, Shape } from '../../binding/shape.js';
import { conditionKeys } from '../../plan/contender.js';
import type { Plan } from '../../plan/plan.js';
import { idOf, parseName } from '../../properties/name.js';
import { Position } from '../../properties/position.js';
import { variableName } from '../../properties/variable-name.js';
import type { Survey } from '../../startup/wish.js';
import type { Answer } from './answers.js';

/** Where a key is set and what reads it. Never its value. */
export function aboutProperty(key: string, { environment, plan }: Survey): Answer[] {
  const ids = parseName(key).map(idOf);
  const { spots } = environment.lookup().at(key);
  const [winner, ...hidden] = spots
    .filter(({ node }) => node.entries || !spots.some((other) => other.node.entries))
    .map((spot) => new Position([spot]).origin());
  const readers = [
    ...environment
      .knownClasses()
      .filter((type) => hasKey(type, ids))
      .map((type) => `  · ${boundBy(type, plan)}`),
    ...plan.configurations
      .filter(({ contender }) => conditionKeys(contender).some((other) => idOf(other) === idOf(key)))
      .map(({ contender, status }) => `  · a condition of ${contender.name}, which is ${status}`),
    ...plan.configurations.flatMap(({ contender, conditions }) =>
      conditions
        .filter(({ reason }) => reason.includes(`in place of ${key}`))
        .map(({ reason }) => `  · for ${contender.name}, ${reason}`),
    ),
  ];
  if (winner === undefined && readers.length === 0) return [];
  const change =
    winner === undefined
      ? `set it in application.yml, or ${variableName(key)}`
      : `edit it there, or outrank it with --${key}=…`;
  const lines = [
    winner === undefined ? `${key} is not set` : `${key} is set by ${winner}`,
    ...hidden.map((origin) => `  · also set by ${origin}, which ranks lower`),
    ...(readers.length > 0 ? readers : ['  · no class and no condition is known to read it']),
    `  To change that: ${change}.`,
  ];
  return [{ kind: 'property', name: key, status: winner === undefined ? 'unset' : 'set', lines }];
}

function boundBy(type: PropertiesClass, { application, configurations }: Plan): string {
  const owners = configurations.filter(({ contender }) => contender.offers.some(({ provider }) => provider === type));
  const isIdle =
    owners.length > 0 && !application.declarations.has(type) && owners.every(({ status }) => status !== 'applied');
  return isIdle
    ? `a field of ${type.name}, but ${owners[0]!.contender.name} is ${owners[0]!.status}`
    : `bound by ${type.name}`;
}

function hasKey(type: PropertiesClass, ids: readonly string[]): boolean {
  const prefix = prefixName(type).map(idOf);
  if (prefix.some((id, index) => id !== ids[index])) return false;
  let shape: Shape | undefined = describeClass(type);
  for (const id of ids.slice(prefix.length)) {
    shape =
      shape?.kind === 'section'
        ? shape.fields().find((field) => field.id === id)?.shape
        : shape && 'item' in shape
          ? shape.item
          : undefined;
  }
  return shape !== undefined;
}
