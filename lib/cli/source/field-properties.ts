import type TS from 'typescript';
import { kebabCase } from '../../properties/name.js';
import type { PropertyMetadata, ValueRules } from '../metadata/format.js';
import type { SourceField } from './class-fields.js';
import { constantOf } from './constant.js';
import { boundsOf, refusesAbsence } from './constraints.js';
import { commentOf, follow, membersOf, placeOf, tagOf } from './declarations.js';
import { fieldShape } from './field-shape.js';
import type { Project } from './project.js';
import { ANY, itemType, literalsOf, type SourceShape } from './value-shapes.js';

/** The object that fields are in. */
export interface Section {
  readonly key: string;
  /** The classes on the way here, since a class may contain itself. */
  readonly path: readonly TS.Node[];
  readonly secret?: boolean;
  /** The initial value of the field that holds it, which outranks those of its own fields. */
  readonly initial?: TS.Expression;
}

/** The property of each field, followed by those below it. */
export function fieldProperties(
  project: Project,
  fields: readonly SourceField[],
  section: Section,
  problems: Set<string>,
): PropertyMetadata[] {
  const given = overridesIn(project, section.initial);
  return fields.flatMap((field) => {
    const key = [section.key, kebabCase(field.name)].filter(Boolean).join('.');
    const shape = fieldShape(project, field);
    if (!shape) {
      const fix = 'add @Property({ type }) or @Property({ mapOf })';
      problems.add(`${field.name} (${placeOf(field.nodes[0]!)}) has a type that cannot be known at run time: ${fix}`);
    }
    const { containers, item: last } = unwrap(shape ?? ANY);
    const item = last.kind === 'object' && section.path.includes(last.node) ? ANY : last;
    const initial = given.get(field.name) ?? field.initial;
    // What cannot be read might be true.
    const secret = section.secret || (field.options.has('secret') && option(project, field, 'secret') !== false);

    const itemKey = key + containers.map((kind) => (kind === 'list' ? '[*]' : '.*')).join('');
    const inner = { key: itemKey, secret, initial: containers.length === 0 ? initial : undefined };
    const below =
      item.kind === 'object'
        ? fieldProperties(project, item.fields(), { ...inner, path: [...section.path, item.node] }, problems)
        : [];
    const value = secret || below.some((one) => one.secret) ? undefined : constantOf(project, initial);
    const isShown = last.kind !== 'object' || (containers.length > 0 && item === last);
    const property: PropertyMetadata = {
      key,
      type: containers.reduceRight<string>((type, kind) => `${kind}<${type}>`, item.kind),
      default: isShown ? spelled(value, item) : undefined,
      description: field.nodes.map((node) => commentOf(node)).find(Boolean),
      ...(item.kind === 'object' ? {} : rulesOf(project, field, item, containers.length)),
      required: (!initial && refusesAbsence(field.decorators)) || undefined,
      secret: secret || undefined,
      deprecated: deprecationOf(project, field),
    };
    return [property, ...below];
  });
}

function option(project: Project, { options }: SourceField, name: string): unknown {
  return constantOf(project, options.get(name));
}

function unwrap(shape: SourceShape, containers: string[] = []): { containers: string[]; item: SourceShape } {
  return 'item' in shape ? unwrap(shape.item, [...containers, shape.kind]) : { containers, item: shape };
}

/** What `{ size: 5 }` or `Object.assign(new Pool(), { size: 5 })` sets. */
function overridesIn(project: Project, initial: TS.Expression | undefined): Map<string, TS.Expression> {
  const node = initial && follow(project, initial);
  const isAssign = node && project.ts.isCallExpression(node) && node.expression.getText() === 'Object.assign';
  return new Map((isAssign ? [...node.arguments] : [node]).flatMap((one) => [...(membersOf(project, one) ?? [])]));
}

/** A member of a numeric enum is best written by its name. */
function spelled(value: unknown, item: SourceShape): unknown {
  if (Array.isArray(value)) return value.map((one) => spelled(one, item));
  const isNumeric = item.kind === 'enum' && typeof value === 'number' && item.aliases.length === item.values.length;
  return (isNumeric && item.values[item.aliases.indexOf(value)]) || value;
}

function rulesOf(project: Project, field: SourceField, item: SourceShape, depth: number): ValueRules {
  if (item.kind === 'enum') return { values: item.values, aliases: item.aliases.length > 0 ? item.aliases : undefined };
  let type: TS.Type | undefined = field.type;
  for (let level = 0; level < depth; level++) type &&= itemType(project, type);
  return { values: literalsOf(type), ...(depth <= 1 && boundsOf(project, field.decorators, depth === 1)) };
}

function deprecationOf(project: Project, field: SourceField): string | true | undefined {
  const stated = option(project, field, 'deprecated');
  if (stated === false) return undefined;
  if (typeof stated === 'string' && stated !== '') return stated;
  return field.nodes.map((node) => tagOf(project, node, 'deprecated')).find(Boolean) ?? (stated === true || undefined);
}
