import type TS from 'typescript';
import { compare } from '../../plan/order-configurations.js';
import type { Scalar } from '../metadata/format.js';
import { classFields, type SourceField } from './class-fields.js';
import { constantOf, isScalar } from './constant.js';
import { follow } from './declarations.js';
import type { Project } from './project.js';

/** The binder's `Shape`, as far as the source tells it. `any` is a type that only running the code would tell. */
export type SourceShape =
  | { readonly kind: 'string' | 'number' | 'boolean' | 'duration' | 'data-size' | 'any' }
  | { readonly kind: 'enum'; readonly values: readonly Scalar[]; readonly aliases: readonly Scalar[] }
  | { readonly kind: 'list' | 'map'; readonly item: SourceShape }
  | { readonly kind: 'object'; readonly node: TS.Node; fields(): readonly SourceField[] };

export const ANY: SourceShape = { kind: 'any' };

/** The shape that the `type` or `mapOf` of `@Property` names. */
export function statedShape(project: Project, expression: TS.Expression): SourceShape {
  const { ts, checker } = project;
  const node = follow(project, expression);
  if (ts.isArrayLiteralExpression(node))
    return node.elements.length === 1 ? { kind: 'list', item: statedShape(project, node.elements[0]!) } : ANY;
  const kind = /^(String|Number|Boolean)$/.exec(node.getText())?.[0].toLowerCase();
  if (kind) return { kind: kind as 'string' };
  const value = constantOf(project, node);
  if (value === 'duration' || value === 'data-size') return { kind: value };
  const instance = checker.getTypeAtLocation(node).getConstructSignatures()[0]?.getReturnType();
  return enumShape(value) ?? (instance && typeShape(project, instance)) ?? ANY;
}

/** From the members of an enum, or from a list of values. */
export function enumShape(allowed: unknown): SourceShape | undefined {
  if (typeof allowed !== 'object' || allowed === null) return undefined;
  const members = Object.entries(allowed as Record<string, unknown>);
  if (members.length === 0 || !members.every(([, value]) => isScalar(value) && typeof value !== 'boolean'))
    return undefined;
  const pairs = (members as [string, Scalar][]).map(([name, value]) =>
    Array.isArray(allowed) ? [value, value] : typeof value === 'number' ? [name, value] : [value, name],
  );
  const values = [...new Set(pairs.map(([best]) => best!))];
  return { kind: 'enum', values, aliases: pairs.map(([, other]) => other!).filter((one) => !values.includes(one)) };
}

/** The shape of a type that is still there at run time: a primitive or a class. */
export function typeShape(project: Project, type: TS.Type): SourceShape | undefined {
  const { ts } = project;
  const all = (flags: TS.TypeFlags): boolean =>
    (type.isUnion() ? type.types : [type]).every((one) => one.flags & flags);
  if (all(ts.TypeFlags.StringLike)) return { kind: 'string' };
  if (all(ts.TypeFlags.NumberLike)) return { kind: 'number' };
  if (all(ts.TypeFlags.BooleanLike)) return { kind: 'boolean' };
  const node = type.getSymbol()?.declarations?.find(ts.isClassLike);
  return node && { kind: 'object', node, fields: () => classFields(project, node) };
}

export function containerOf({ checker }: Project, type: TS.Type): 'list' | 'map' | undefined {
  const name = type.getSymbol()?.name.replace(/^Readonly/, '');
  if (name === 'Map') return 'map';
  return name === 'Array' || name === 'Set' || checker.isTupleType(type) ? 'list' : undefined;
}

/** The type of the items of a list or a map. */
export function itemType(project: Project, container: TS.Type): TS.Type | undefined {
  const type = container.getNonNullableType();
  const index = type.getNumberIndexType() ?? type.getStringIndexType();
  if (index || !containerOf(project, type)) return index;
  return project.checker.getTypeArguments(type as TS.TypeReference).at(-1);
}

/** The members of a union of literals, or of an enum. */
export function literalsOf(type: TS.Type | undefined): Scalar[] | undefined {
  const whole = type?.getNonNullableType();
  if (!whole?.isUnion()) return undefined;
  const values = whole.types.map((one) => (one.isStringLiteral() || one.isNumberLiteral() ? one.value : undefined));
  // The compiler's order depends on where in the program each literal first appears.
  return values.every((value) => value !== undefined) ? values.sort(compare) : undefined;
}
