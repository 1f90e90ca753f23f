import { nearestName } from '../errors/nearest-name.js';
import { loadTransformerStorage } from '../lazy-libraries.cjs';
import { idOf, kebabCase } from '../properties/name.js';
import { constraintsOf, isAsync, type Constraint } from './constraints.js';
import { invalidPropertiesClass } from './invalid-properties.error.js';
import { declaredFields, type PropertyOptions } from './property.decorator.js';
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
}

const OPTIONS = ['type', 'mapOf', 'secret', 'deprecated'];
const TYPES = "String, Number, Boolean, a class, an enum, 'duration', 'data-size', or one of these in square brackets";
const CHECKED_TYPES: Record<string, unknown> = {
  isString: String,
  isInt: Number,
  isNumber: Number,
  isBoolean: Boolean,
};
const described = new WeakMap<object, SectionShape>();

export function describeClass(type: PropertiesClass): SectionShape {
  if (!described.has(type)) {
    let fields: readonly Field[] | undefined;
    described.set(type, { kind: 'section', type, fields: () => (fields ??= fieldsOf(type)) });
  }
  return described.get(type)!;
}

function fieldsOf(type: PropertiesClass): Field[] {
  if (type.length > 0) {
    throw invalidPropertiesClass(
      type.name,
      'has a constructor that takes arguments',
      'give its fields initial values instead',
    );
  }
  const sample = new type() as Record<string, unknown>;
  const options = declaredFields(type.prototype as object);
  const constraints = constraintsOf(type);
  const names = new Set([...Object.keys(sample), ...options.keys(), ...constraints.keys()]);
  const fields = [...names]
    .filter((name) => !isComputed(sample, name))
    .map((name) =>
      fieldOf(name, {
        label: `${type.name}.${name}`,
        options: options.get(name) ?? {},
        initial: sample[name],
        declared: Reflect.getMetadata?.('design:type', sample, name),
        constraints: constraints.get(name),
        transformed: () => loadTransformerStorage()?.findTypeMetadata(type, name)?.typeFunction?.(),
      }),
    );
  const byId = new Map<string, Field>();
  for (const field of fields) {
    const twin = byId.get(field.id);
    if (twin)
      throw invalidPropertiesClass(
        `${type.name}.${field.name}`,
        `has the same key as ${twin.name}`,
        'rename one of them',
      );
    byId.set(field.id, field);
  }
  return fields;
}

/** A method or a getter, which may carry constraints but cannot be set. */
function isComputed(object: object | null, name: string): boolean {
  if (object === null) return false;
  const own = Object.getOwnPropertyDescriptor(object, name);
  return own
    ? typeof own.value === 'function' || (!!own.get && !own.set)
    : isComputed(Object.getPrototypeOf(object) as object, name);
}

function fieldOf(name: string, clues: Clues): Field {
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
    const shape = ofType(type);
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
  const checkedAsList = !ofType(declared) && initial === undefined && clues.constraints?.some(({ each }) => each);
  if (is('Array') || is('Set') || checkedAsList) {
    return { kind: 'list', item: shape ?? ofItems(clues) ?? unknown('type: [String]'), asSet: is('Set') };
  }
  if (shape && shape.kind !== 'string' && shape.kind !== 'number') return shape;
  return (
    ofAllowed(clues, false) ??
    shape ??
    ofType(declared) ??
    (typeof initial === 'object' ? ofType(clues.transformed?.()) : undefined) ??
    ofChecks(clues, false) ??
    ofValue(initial, label) ??
    ofType(clues.transformed?.()) ??
    unknown(is('Object') && initial ? 'mapOf: String' : 'type: String')
  );
}

function ofItems(clues: Clues): Shape | undefined {
  const [first] = (clues.initial as { values?: () => Iterable<unknown> } | undefined)?.values?.() ?? [];
  return (
    ofAllowed(clues, true) ?? ofChecks(clues, true) ?? ofType(clues.transformed?.()) ?? ofValue(first, clues.label)
  );
}

function ofType(type: unknown): Shape | undefined {
  if (type === 'duration' || type === 'data-size') return { kind: type };
  if (Array.isArray(type)) {
    const item = type.length === 1 ? ofType(type[0]) : undefined;
    return item && { kind: 'list', item };
  }
  if (typeof type === 'object' && type !== null) return ofEnum(type);
  if (typeof type !== 'function' || !type.prototype) return undefined;
  const kind = builtInName(type)?.toLowerCase();
  if (kind === undefined) return describeClass(type as PropertiesClass);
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
    ([name, value]) =>
      String((members as Record<string, unknown>)[value as string]) !== name ||
      value === name ||
      Number.isNaN(Number(name)),
  );
  const isEnum = named.length > 0 && named.every(([, value]) => typeof value === 'string' || typeof value === 'number');
  return isEnum ? { kind: 'enum', members: named as [string, string | number][] } : undefined;
}

function ofAllowed({ constraints = [] }: Clues, each: boolean): Shape | undefined {
  const found = constraints.find((one) => (one.name === 'isEnum' || one.name === 'isIn') && !!one.each === each);
  const allowed: unknown = found?.constraints[0];
  if (Array.isArray(allowed))
    return ofEnum(Object.fromEntries(allowed.map((value) => [`${value} `, value as unknown])));
  return allowed ? ofEnum(allowed) : undefined;
}

function ofChecks({ constraints = [] }: Clues, each: boolean): Shape | undefined {
  return ofType(constraints.map((one) => !!one.each === each && CHECKED_TYPES[one.name ?? '']).find(Boolean));
}

function ofValue(value: unknown, label: string): Shape | undefined {
  if (value === undefined || value === null) return undefined;
  const type = (value as { constructor?: unknown }).constructor;
  if (type !== undefined && builtInName(type) !== 'Object') return ofType(type);
  const fields = Object.entries(value).map(([name, initial]) =>
    fieldOf(name, { label: `${label}.${name}`, options: {}, initial }),
  );
  return fields.length > 0 ? { kind: 'section', fields: () => fields } : undefined;
}
