import { loadTransformerStorage } from '../libraries/lazy-libraries.cjs';
import { constraintsOf } from './constraints.js';
import { fieldOf } from './describe-field.js';
import { invalidPropertiesClass } from './invalid-properties.error.js';
import { declaredFields } from './property.decorator.js';
import type { Field, PropertiesClass, SectionShape } from './shape.js';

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
        describe: describeClass,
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
