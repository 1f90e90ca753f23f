import type TS from 'typescript';
import { decoratorsOf, type Call } from './calls.js';
import { isConstraint, makesOptional } from './constraints.js';
import { resolveExpression, membersOf } from './declarations.js';
import type { Project } from './project.js';

/** This is what the source says about a field of a class or of an object literal. */
export interface SourceField {
  readonly name: string;
  /** These are the field's declarations, first in the class itself and then in those that it extends. */
  readonly nodes: readonly TS.Node[];
  readonly decorators: readonly Call[];
  /** These are the options of `@Property()`. */
  readonly options: ReadonlyMap<string, TS.Expression>;
  readonly initial?: TS.Expression;
  /** This is the type annotation, if the compiler emits it as decorator metadata. */
  readonly emittedAnnotation?: TS.TypeNode;
  readonly type: TS.Type;
}

/** Lists the class and then those that it extends, including mixins. */
export function classHierarchy(project: Project, declaration: TS.ClassLikeDeclaration): TS.ClassLikeDeclaration[] {
  const type = instanceType(project, declaration);
  const bases = (type.getBaseTypes() ?? []).flatMap((base) => (base.isIntersection() ? base.types : base));
  const parents = bases.flatMap((base) => base.getSymbol()?.declarations?.filter(project.ts.isClassLike) ?? []);
  return [...new Set([declaration, ...parents.flatMap((parent) => classHierarchy(project, parent))])];
}

/** Returns the fields that the binder will see in a class, with inherited ones, or in an object literal. */
export function fieldsOf(project: Project, node: TS.Node): SourceField[] {
  if (project.ts.isClassLike(node)) return classFields(project, node);
  return [...(membersOf(project, node as TS.Expression) ?? [])].map(([name, initial]) => {
    const type = project.checker.getContextualType(initial) ?? project.checker.getTypeAtLocation(initial);
    return { name, nodes: [initial.parent], decorators: [], options: new Map(), initial, type };
  });
}

function classFields(project: Project, declaration: TS.ClassLikeDeclaration): SourceField[] {
  const { ts, checker, options } = project;
  const fields = new Map<string, SourceField>();
  const instance = instanceType(project, declaration);
  for (const member of classHierarchy(project, declaration)
    .toReversed()
    .flatMap((one) => [...one.members])) {
    if (!ts.isPropertyDeclaration(member) && !ts.isAccessor(member)) continue;
    const name = ts.isIdentifier(member.name) || ts.isStringLiteral(member.name) ? member.name.text : undefined;
    const symbol = name === undefined ? undefined : instance.getProperty(name);
    if (!symbol || ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) continue;
    if (ts.isAccessor(member) && !(symbol.flags & ts.SymbolFlags.SetAccessor)) continue;

    const [inherited, own] = [fields.get(symbol.name), decoratorsOf(project, member)];
    const isEmitted = options.emitDecoratorMetadata && ts.getDecorators(member)?.length;
    const stated = own.flatMap(({ name, args }) =>
      name === 'Property' ? [...(membersOf(project, args[0]) ?? [])] : [],
    );
    // class-validator drops the inherited constraints of a field that has any of its own.
    const replaces = own.some((call) => isConstraint(call) && !makesOptional(call));
    const kept = inherited?.decorators.filter((call) => !replaces || !isConstraint(call) || makesOptional(call));
    fields.set(symbol.name, {
      name: symbol.name,
      nodes: [member, ...(inherited?.nodes ?? [])],
      decorators: [...own, ...(kept ?? [])],
      options: new Map([...(inherited?.options ?? []), ...stated]),
      initial: (member as TS.PropertyDeclaration).initializer ?? inherited?.initial,
      emittedAnnotation: isEmitted ? member.type : inherited?.emittedAnnotation,
      type: checker.getTypeOfSymbol(symbol),
    });
  }
  const assigned = constructorValues(project, declaration);
  return [...fields.values()]
    .map((field) => ({ ...field, initial: assigned.get(field.name) ?? field.initial }))
    .filter((field) => existsAtRunTime(project, field));
}

function instanceType({ checker }: Project, declaration: TS.ClassLikeDeclaration): TS.Type {
  return checker.getDeclaredTypeOfSymbol(checker.getTypeAtLocation(declaration).symbol);
}

function existsAtRunTime(project: Project, { initial, decorators, nodes }: SourceField): boolean {
  const { ts, options } = project;
  if (initial) return !ts.isFunctionLike(resolveExpression(project, initial));
  if (decorators.some((call) => call.name === 'Property' || isConstraint(call))) return true;
  if (nodes.some((node) => node.getSourceFile().isDeclarationFile)) return true;
  const isModern = (options.target ?? ts.getDefaultCompilerOptions().target ?? 0) >= ts.ScriptTarget.ES2022;
  const erased = ts.ModifierFlags.Ambient | ts.ModifierFlags.Abstract;
  const isDefined = (node: TS.Node): boolean =>
    ts.isPropertyDeclaration(node) && !(ts.getCombinedModifierFlags(node) & erased);
  return (options.useDefineForClassFields ?? isModern) && nodes.some(isDefined);
}

function constructorValues(project: Project, declaration: TS.ClassLikeDeclaration): Map<string, TS.Expression> {
  const { ts } = project;
  const values = new Map<string, TS.Expression>();
  for (const { members } of classHierarchy(project, declaration).toReversed()) {
    for (const statement of members.find(ts.isConstructorDeclaration)?.body?.statements ?? []) {
      const node = ts.isExpressionStatement(statement) ? statement.expression : undefined;
      if (!node || !ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.EqualsToken) continue;
      const name = /^this\.([\w$]+)$/.exec(node.left.getText())?.[1];
      if (name !== undefined) values.set(name, node.right);
    }
  }
  return values;
}
