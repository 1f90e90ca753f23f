import { formatName } from '../properties/name.js';
import { Position } from '../properties/position.js';
import { valuesSource, type NamedValues } from './sources/values.js';

/** A key to which the two give different values, in any spelling. */
export function conflictingKey(first: NamedValues, second: NamedValues): string | undefined {
  const position = Position.of([valuesSource(first)]);
  const conflict = valuesSource(second).entries.find(({ name, value }) => {
    const other = position.at(name).valued()?.node.entries![0];
    return other !== undefined && other.value !== value;
  });
  return conflict && formatName(conflict.name);
}
