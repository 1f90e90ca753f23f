import { nearestName } from '../errors/nearest-name.js';
import { idOf, kebabCase } from '../properties/name.js';
import { isAsync, type Constraint } from './constraints.js';
import { invalidPropertiesClass } from './invalid-properties.error.js';
import type { PropertyOptions } from './property.decorator.js';
import type { Field, PropertiesClass, SectionShape, Shape } from './shape.js';

/** All that says something about the type of a field. */
interface Clues {
  /** As errors name the field. */
  readonly label: string;
  readonly options: PropertyOptions;
  readonly initial: unknown;
  /** From decorator metadata. */
  readonly declared?: unknown;
  readonly constraints?: readonly Constraint[];
  readonly transformed?: () => unknown;
  readonly describe: (type: PropertiesClass) => SectionShape;
}

const OPTIONS = ['type', 'mapOf', 'secret', 'deprecated'];
const TYPES = "String, Number, Boolean, a class, an enum, 'duration', 'data-size', or one of these in square brackets";
const CHECKED_TYPES: Record<string, unknown> = {
  isString: String,
  isInt: Number,
  isNumber: Number,
  isBoolean: Boolean,
};

export function fieldOf(name: string, clues: Clues): Field {
  const { label, options, constraints = [] } = clues;
  for (const option of Object.keys(options).filter((key) => !OPTIONS.includes(key))) {
    const fix = `use ${nearestName(option, OPTIONS) ?? `one of ${OPTIONS.join(', ')}`}`;
    throw invalidPropertiesClass(label, `has the unknown @Property option ${option}`, fix);
  }
  if (constraints.some(isAsync)) {
    throw invalidPropertiesClass(
      label,
      'has an async constraint, but binding is synchronous',
      'check it in a provider',
    );
  }
  const { secret, deprecated } = options;
  return { name, part: kebabCase(name), id: idOf(name), shape: shapeOf(clues), secret, deprecated };
}

function shapeOf(clues: Clues): Shape {
  const { label, options, initial, declared } = clues;
  const is = (name: string): boolean => [declared, initial?.constructor].some((type) => builtInName(type) === name);
  const stated = (type: unknown): Shape => {
    const shape = ofType(type, clues);
    if (shape) return shape;
    const circular = type === undefined ? ', and check for circular imports' : '';
    throw invalidPropertiesClass(label, 'has a type that cannot be bound', `use ${TYPES}${circular}`);
  };
  const unknown = (option: string): never => {
    throw invalidPropertiesClass(
      label,
      'has a type that cannot be known at run time',
      `add @Property({ ${option} }), with the type that it has`,
    );
  };

  if ('mapOf' in options) return { kind: 'map', item: stated(options.mapOf), asMap: is('Map') };
  const shape = 'type' in options ? stated(options.type) : undefined;
  if (is('Map')) return { kind: 'map', item: shape ?? ofItems(clues) ?? unknown('mapOf: String'), asMap: true };
  if (shape?.kind === 'list') return { ...shape, asSet: is('Set') };
  const checkedAsList =
    !ofType(declared, clues) && initial === undefined && clues.constraints?.some(({ each }) => each);
  if (is('Array') || is('Set') || checkedAsList) {
    return { kind: 'list', item: shape ?? ofItems(clues) ?? unknown('type: [String]'), asSet: is('Set') };
  }
  if (shape && shape.kind !== 'string' && shape.kind !== 'number') return shape;
  return (
    ofAllowed(clues, false) ??
    shape ??
    ofType(declared, clues) ??
    (typeof initial === 'object' ? ofType(clues.transformed?.(), clues) : undefined) ??
    ofChecks(clues, false) ??
    ofValue(initial, clues) ??
    ofType(clues.transformed?.(), clues) ??
    unknown(is('Object') && initial ? 'mapOf: String' : 'type: String')
  );
}

function ofItems(clues: Clues): Shape | undefined {
  const [first] = (clues.initial as { values?: () => Iterable<unknown> } | undefined)?.values?.() ?? [];
  return (
    ofAllowed(clues, true) ?? ofChecks(clues, true) ?? ofType(clues.transformed?.(), clues) ?? ofValue(first, clues)
  );
}

function ofType(type: unknown, clues: Clues): Shape | undefined {
  if (type === 'duration' || type === 'data-size') return { kind: type };
  if (Array.isArray(type)) {
    const item = type.length === 1 ? ofType(type[0], clues) : undefined;
    return item && { kind: 'list', item };
  }
  if (typeof type === 'object' && type !== null) return ofEnum(type);
  if (typeof type !== 'function' || !type.prototype) return undefined;
  const kind = builtInName(type)?.toLowerCase();
  if (kind === undefined) return clues.describe(type as PropertiesClass);
  return kind === 'string' || kind === 'number' || kind === 'boolean' ? { kind } : undefined;
}

/** By name, since a test runner gives each file its own `String` and `Array`. */
function builtInName(type: unknown): string | undefined {
  if (typeof type !== 'function') return undefined;
  return type === URL || type === Buffer || /\{\s*\[native code\]\s*\}$/.test(String(type)) ? type.name : undefined;
}

function ofEnum(members: object): Shape | undefined {
  // A numeric enum also maps each value back to its name.
  const named = Object.entries(members).filter(
    ([name, value]) => typeof Reflect.get(members, String(value)) !== 'number' || Number.isNaN(Number(name)),
  );
  const isEnum = named.length > 0 && named.every(([, value]) => typeof value === 'string' || typeof value === 'number');
  return isEnum ? { kind: 'enum', members: named as [string, string | number][] } : undefined;
}

function ofAllowed({ constraints = [] }: Clues, each: boolean): Shape | undefined {
  const found = constraints.find((one) => (one.name === 'isEnum' || one.name === 'isIn') && !!one.each === each);
  const allowed: unknown = found?.constraints[0];
  // The space keeps numbers in their order as keys.
  if (Array.isArray(allowed))
    return ofEnum(Object.fromEntries(allowed.map((value) => [`${value} `, value as unknown])));
  return allowed ? ofEnum(allowed) : undefined;
}

function ofChecks(clues: Clues, each: boolean): Shape | undefined {
  const { constraints = [] } = clues;
  return ofType(constraints.map((one) => !!one.each === each && CHECKED_TYPES[one.name ?? '']).find(Boolean), clues);
}

function ofValue(value: unknown, clues: Clues): Shape | undefined {
  if (value === undefined || value === null) return undefined;
  const type = (value as { constructor?: unknown }).constructor;
  if (type !== undefined && builtInName(type) !== 'Object') return ofType(type, clues);
  const fields = Object.entries(value).map(([name, initial]) =>
    fieldOf(name, { label: `${clues.label}.${name}`, options: {}, initial, describe: clues.describe }),
  );
  return fields.length > 0 ? { kind: 'section', fields: () => fields } : undefined;
}
