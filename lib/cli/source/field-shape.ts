import type TS from 'typescript';
import { literalFields, type SourceField } from './class-fields.js';
import { constantOf } from './constant.js';
import { constraintsOn } from './constraints.js';
import { follow } from './declarations.js';
import type { Project } from './project.js';
import { ANY, containerOf, enumShape, itemType, statedShape, typeShape, type SourceShape } from './value-shapes.js';

const CHECKED = { IsString: 'string', IsInt: 'number', IsNumber: 'number', IsBoolean: 'boolean' } as const;

/**
 * The shape that the binder will give a field, or `undefined` where it will refuse the class.
 * The clues count in the order of binding/describe-class.ts, and TypeScript's types only where they reach run time.
 */
export function fieldShape(project: Project, field: SourceField): SourceShape | undefined {
  const { options, emitted, decorators } = field;
  const initial = valueOf(project, field);
  const stated = (option: string): SourceShape | undefined =>
    options.has(option) ? statedShape(project, options.get(option)!) : undefined;
  const is = (kind: string): boolean =>
    [emitted, initial?.type].some((one) => one && containerOf(project, one) === kind);
  const holding = (kind: 'list' | 'map', item?: SourceShape): SourceShape | undefined => item && { kind, item };

  if (options.has('mapOf')) return holding('map', stated('mapOf'));
  const shape = stated('type');
  if (is('map')) return holding('map', shape ?? ofItems(project, field));
  if (shape?.kind === 'list') return shape;
  const declared = emitted && typeShape(project, emitted);
  if (is('list') || (!declared && !initial && constraintsOn(project, decorators, true).length > 0))
    return holding('list', shape ?? ofItems(project, field));
  if (shape && shape.kind !== 'string' && shape.kind !== 'number') return shape;
  const value = initial && ofValue(project, initial.node, initial.type);
  const isObject = initial && (!value || value.kind === 'object');
  const allowed = ofAllowed(project, field, false);
  return (
    (allowed === ANY && shape?.kind === 'string' ? shape : allowed) ??
    shape ??
    declared ??
    (isObject ? ofTransformer(project, field) : undefined) ??
    ofChecks(project, field, false) ??
    value ??
    ofTransformer(project, field) ??
    ofCompiled(project, field)
  );
}

function valueOf(project: Project, { initial }: SourceField): { node: TS.Expression; type: TS.Type } | undefined {
  if (!initial) return undefined;
  const node = follow(project, initial);
  if (/^(undefined|null)$/.test(node.getText())) return undefined;
  return { node, type: project.checker.getTypeAtLocation(node).getNonNullableType() };
}

function ofValue(project: Project, node: TS.Expression, type: TS.Type): SourceShape | undefined {
  const fields = literalFields(project, node);
  if (fields) return fields.length > 0 ? { kind: 'object', node, fields: () => fields } : undefined;
  const members = type.isIntersection() ? type.types : [type];
  return members.map((one) => typeShape(project, one)).find(Boolean) ?? ANY;
}

function ofItems(project: Project, field: SourceField): SourceShape | undefined {
  const { ts, checker } = project;
  const known = ofAllowed(project, field, true) ?? ofChecks(project, field, true) ?? ofTransformer(project, field);
  const initial = valueOf(project, field);
  if (known || !initial || /^(\[\]|\{\})$/.test(JSON.stringify(constantOf(project, initial.node)))) return known;
  const first = ts.isArrayLiteralExpression(initial.node) ? initial.node.elements[0] : undefined;
  if (first && !ts.isSpreadElement(first)) return ofValue(project, first, checker.getTypeAtLocation(first));
  const item = itemType(project, initial.type);
  return (item && typeShape(project, item)) ?? ANY;
}

function ofAllowed(project: Project, { decorators }: SourceField, each: boolean): SourceShape | undefined {
  const found = constraintsOn(project, decorators, each).find(({ name }) => name === 'IsEnum' || name === 'IsIn');
  if (!found) return undefined;
  const allowed = constantOf(project, found.args[0]);
  return allowed === undefined ? ANY : enumShape(allowed);
}

function ofChecks(project: Project, { decorators }: SourceField, each: boolean): SourceShape | undefined {
  const found = constraintsOn(project, decorators, each).find(({ name }) => Object.hasOwn(CHECKED, name));
  return found && { kind: CHECKED[found.name as keyof typeof CHECKED] };
}

function ofTransformer(project: Project, { decorators }: SourceField): SourceShape | undefined {
  const { ts } = project;
  const thunk = decorators.find(({ name }) => name === 'Type')?.args[0];
  if (!thunk) return undefined;
  return ts.isArrowFunction(thunk) && !ts.isBlock(thunk.body) ? statedShape(project, thunk.body) : ANY;
}

/** A declaration file keeps no decorators, so a number in it may as well be a duration. */
function ofCompiled(project: Project, { nodes, type }: SourceField): SourceShape | undefined {
  if (!nodes.some((node) => node.getSourceFile().isDeclarationFile)) return undefined;
  const shape = typeShape(project, type.getNonNullableType());
  return shape && shape.kind !== 'number' ? shape : ANY;
}
