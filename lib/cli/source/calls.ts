import type TS from 'typescript';
import { declarationOf, nodesIn, unaliased } from './declarations.js';
import type { Project } from './project.js';

export interface Call {
  /** This is the name under which the function is declared, even if it was imported under another. */
  readonly name: string;
  readonly args: readonly TS.Expression[];
  readonly node: TS.CallExpression;
}

export function callsIn(project: Project, node: TS.Node): Call[] {
  const { ts, checker } = project;
  return nodesIn(node, ts.isCallExpression).flatMap((call) => {
    const callee = ts.isPropertyAccessExpression(call.expression) ? call.expression.name : call.expression;
    if (!ts.isIdentifier(callee)) return [];
    const symbol = checker.getSymbolAtLocation(callee);
    const target = unaliased(project, symbol);
    const imported = symbol?.declarations?.find(ts.isImportSpecifier)?.propertyName?.text;
    const name = target?.valueDeclaration ? target.name : (imported ?? callee.text);
    return { name, args: call.arguments, node: call };
  });
}

/**
 * Returns the decorators of a class or a field in the order in which they run, which is from last to first. A decorator
 * that the project defines itself is followed by the calls that it makes.
 */
export function decoratorsOf(project: Project, node: TS.Node): Call[] {
  const { ts } = project;
  const seen = new Set<TS.Node>();
  const inside = (callee: TS.Node): Call[] => {
    const declaration = declarationOf(project, callee);
    if (!declaration || declaration.getSourceFile().isDeclarationFile || seen.has(declaration)) return [];
    seen.add(declaration);
    return expand(declaration);
  };
  const expand = (source: TS.Node): Call[] =>
    callsIn(project, source).flatMap((call) => [call, ...inside(call.node.expression)]);
  const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
  return decorators
    .toReversed()
    .flatMap(({ expression }) => (ts.isCallExpression(expression) ? expand(expression) : inside(expression)));
}
