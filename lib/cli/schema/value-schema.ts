import type { Scalar, ValueRules } from '../metadata/format.js';
import type { KeyNode } from '../metadata/key-tree.js';
import { relaxed, TEXT_FORMS } from './patterns.js';

export type Schema = Record<string, unknown>;

export const ref = (name: string): Schema => ({ $ref: `#/definitions/${encodeURIComponent(name)}` });

const oneOf = (form: string): Schema => ({ type: 'string', pattern: String.raw`^\s*${form}\s*$` });
const listOf = (form: string): Schema => oneOf(String.raw`${form}(?:\s*,\s*${form})*`);

/** Many keys refer to these definitions. Their names cannot clash with those of keys, which start with a dot. */
export const SHARED_DEFINITIONS: Readonly<Record<string, Schema>> = {
  empty: { anyOf: [{ type: 'null' }, { type: 'string', pattern: String.raw`^\s*$` }] },
  placeholder: { type: 'string', pattern: String.raw`\$\{[\s\S]*\}` },
  ...Object.fromEntries(
    Object.entries(TEXT_FORMS).flatMap(([kind, form]) => [
      [kind, oneOf(form)],
      [`${kind}-list`, listOf(form)],
    ]),
  ),
};

/** Lists the ways to write one value, or with `asList` a comma-separated list of values. */
export function valueForms({ kind, property }: KeyNode, asList = false): Schema[] {
  const rules: ValueRules = property ?? {};
  const { values = [], aliases = [], minLength, maxLength } = rules;
  const suggested = values.length > 0 ? [{ enum: [...new Set(values)] }] : [];
  if (kind === 'string') {
    // The binder reads the text as it is written, so `1.10` and `no` are valid strings too.
    const text = asList ? { type: 'string' } : { type: 'string', minLength, maxLength };
    return [...suggested, text, { type: 'number' }, { type: 'boolean' }, ref('placeholder')];
  }
  if (kind === 'enum') {
    const all = [...values, ...aliases];
    const form = `(?:${[...new Set(all.map((one) => relaxed(String(one))))].join('|')})`;
    const unquoted = [...new Set(all.flatMap(asYaml))].filter((one) => !values.includes(one));
    const others = unquoted.length > 0 ? [{ enum: unquoted }] : [];
    return [...suggested, ...others, (asList ? listOf : oneOf)(form), ref('placeholder')];
  }
  // A type from a later version of the metadata format accepts any value.
  if (!Object.hasOwn(TEXT_FORMS, kind)) return [{}];
  const plain =
    kind === 'boolean' ? [{ type: 'boolean' }, { type: 'integer', minimum: 0, maximum: 1 }] : [numberOf(kind, rules)];
  return [...suggested, ...plain, ref(asList ? `${kind}-list` : kind), ref('placeholder')];
}

function numberOf(kind: string, { integer, minimum, exclusiveMinimum, maximum, exclusiveMaximum }: ValueRules): Schema {
  const type = integer || kind === 'data-size' ? 'integer' : 'number';
  return { type, minimum, exclusiveMinimum, maximum, exclusiveMaximum };
}

/** Returns the boolean or number that a YAML parser makes of a value without quotes, if it makes one. */
function asYaml(value: Scalar): Scalar[] {
  if (typeof value !== 'string') return [value];
  if (/^(true|false)$/i.test(value)) return [value.toLowerCase() === 'true'];
  return /^-?\d+(\.\d+)?$/.test(value) ? [Number(value)] : [];
}
