// The binder tells the type of a field from run-time values: constructors, enums and the initial value. We must not
// run the project's code, so these functions read the source and build values that look the same to the binder.
import type TS from 'typescript';
import { constantOf } from './constant.js';
import { declarationOf, resolveExpression, membersOf, nodesIn } from './declarations.js';
import type { Project } from './project.js';
import { itemType } from './types.js';

/** Stands in for a type that only running the code would reveal. The metadata calls it `any`. */
export class UnknownType {}

/** Returns the class or object literal that a stand-in class was made for. */
export function sourceNodeOf(type: unknown): TS.Node | undefined {
  return (type as { sourceNode?: TS.Node } | undefined)?.sourceNode;
}

const standInClass = (sourceNode: TS.Node): unknown => Object.assign(class {}, { sourceNode });

/** Returns the constructor of a type's values, or `undefined` for a type such as an interface, which has none. */
export function constructorOf(project: Project, type: TS.Type): unknown {
  const { ts, program, checker } = project;
  if (type.isIntersection()) return type.types.map((one) => constructorOf(project, one)).find(Boolean);
  const is = (flags: TS.TypeFlags): boolean => (type.isUnion() ? type.types : [type]).every((one) => one.flags & flags);
  if (is(ts.TypeFlags.StringLike)) return String;
  if (is(ts.TypeFlags.NumberLike)) return Number;
  if (is(ts.TypeFlags.BooleanLike)) return Boolean;
  if (checker.isTupleType(type)) return Array;
  const { name = '', declarations = [] } = type.getSymbol() ?? {};
  const isBuiltIn = declarations
    .map((node) => node.getSourceFile())
    .some((file) => program.isSourceFileDefaultLibrary(file) || file.fileName.includes('/@types/node/'));
  const node = declarations.find(ts.isClassLike);
  const builtIn: unknown = isBuiltIn ? Reflect.get(globalThis, name.replace(/^Readonly/, '')) : undefined;
  return builtIn ?? (node && standInClass(node));
}

/** Stands in for the `design:type` that the compiler emits for a type annotation. */
export function designTypeOf(project: Project, annotation: TS.TypeNode): unknown {
  const { ts, checker } = project;
  const type = checker.getTypeFromTypeNode(annotation);
  const found = constructorOf(project, type);
  if (([String, Number, Boolean, Array] as unknown[]).includes(found)) return found;
  // Any other class is emitted only if the annotation names a value. An alias, `ReadonlySet` or `import type` does not.
  const namesValue = ({ typeName }: TS.TypeReferenceNode): boolean =>
    declarationOf(project, typeName) === (type.getSymbol()?.valueDeclaration ?? null) &&
    !checker.getSymbolAtLocation(typeName)?.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
  return nodesIn(annotation, ts.isTypeReferenceNode).some(namesValue) ? found : Object;
}

/** Stands in for an expression that names a type, as in `@Property({ type: [Host] })` or `@Type(() => Host)`. */
export function standInType(project: Project, expression: TS.Expression): unknown {
  const node = resolveExpression(project, expression);
  if (project.ts.isArrayLiteralExpression(node)) return node.elements.map((item) => standInType(project, item));
  const instance = project.checker.getTypeAtLocation(node).getConstructSignatures()[0]?.getReturnType();
  return constantOf(project, node) ?? (instance && constructorOf(project, instance)) ?? UnknownType;
}

/** Stands in for the initial value of a field. */
export function standInValue(project: Project, expression: TS.Expression): unknown {
  const { ts, checker } = project;
  const node = resolveExpression(project, expression);
  if (/^(undefined|null)$/.test(node.getText())) return node.getText() === 'null' ? null : undefined;
  const members = membersOf(project, node);
  // An object literal stands in as a class, so that we can find the comments and defaults of its members later.
  if (members) return members.size > 0 ? { constructor: standInClass(node) } : {};
  const first = ts.isArrayLiteralExpression(node) ? node.elements[0] : undefined;
  if (first && !ts.isSpreadElement(first)) return [standInValue(project, first)];
  const isEmpty = /^(\[\]|\{\})$/.test(JSON.stringify(constantOf(project, node)));
  return valueOfType(project, checker.getTypeAtLocation(node).getNonNullableType(), isEmpty);
}

function valueOfType(project: Project, type: TS.Type | undefined, isEmpty = false): unknown {
  const constructor = type && constructorOf(project, type);
  if (constructor === String || constructor === Number || constructor === Boolean)
    return (constructor as () => unknown)();
  const values = (): unknown[] => (isEmpty ? [] : [valueOfType(project, type && itemType(project, type))]);
  if (constructor && constructor !== Object && constructor !== Function) return { constructor, values };
  // An unknown value is a function, so that the binder's rule for objects does not apply to it.
  return Object.assign(() => undefined, { constructor: UnknownType, values });
}
