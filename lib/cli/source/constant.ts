import type TS from 'typescript';
import type { Scalar } from '../metadata/format.js';
import { declarationOf, resolveExpression, membersOf } from './declarations.js';
import type { Project } from './project.js';

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
};

export function isScalar(value: unknown): value is Scalar {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/**
 * Evaluates a constant expression to a JSON value, and an enum to an object of its members. It returns `undefined` if
 * only running the code would reveal the value.
 */
export function constantOf(project: Project, expression: TS.Expression | undefined, depth = 0): unknown {
  if (!expression || depth > 32) return undefined;
  const { ts, checker } = project;
  const of = (inner: TS.Expression | undefined): unknown => constantOf(project, inner, depth + 1);
  const node = resolveExpression(project, expression);

  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword)
    return node.kind === ts.SyntaxKind.TrueKeyword;
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken)
    return calculate(0, '-', of(node.operand));
  if (ts.isBinaryExpression(node)) return calculate(of(node.left), node.operatorToken.getText(), of(node.right));
  if (ts.isTemplateExpression(node)) {
    const parts = node.templateSpans.flatMap((span) => [of(span.expression), span.literal.text]);
    return parts.every(isScalar) ? node.head.text + parts.join('') : undefined;
  }
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.flatMap((item) => (ts.isSpreadElement(item) ? of(item.expression) : [of(item)]));
    return items.includes(undefined) ? undefined : items;
  }
  if (ts.isObjectLiteralExpression(node)) {
    const members = membersOf(project, node);
    return members && objectOf([...members].map(([name, value]) => [name, of(value)]));
  }
  if (ts.isNewExpression(node) || ts.isCallExpression(node)) {
    const [callee, first] = [node.expression.getText(), node.arguments?.[0]];
    if (!['Set', 'Map', 'Object.values', 'Object.keys'].includes(callee)) return undefined;
    const value = first ? of(first) : [];
    if (typeof value !== 'object' || value === null || callee === 'Set') return value;
    if (callee === 'Map') return Array.isArray(value) ? objectOf(value as [string, unknown][]) : undefined;
    return callee === 'Object.keys' ? Object.keys(value) : Object.values(value);
  }
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return undefined;
  const found = declarationOf(project, node);
  if (found && ts.isEnumMember(found)) return checker.getConstantValue(found);
  if (found && ts.isEnumDeclaration(found))
    return objectOf(found.members.map((one) => [(one.name as TS.Identifier).text, checker.getConstantValue(one)]));
  // A constant from another package has no initializer, but its type may be a literal.
  const type = found && ts.isVariableDeclaration(found) ? checker.getTypeAtLocation(found) : undefined;
  return type?.isStringLiteral() || type?.isNumberLiteral() ? type.value : undefined;
}

function calculate(left: unknown, operator: string, right: unknown): unknown {
  if (typeof left === 'number' && typeof right === 'number') {
    const result = ARITHMETIC[operator]?.(left, right);
    return Number.isFinite(result) ? result : undefined;
  }
  return operator === '+' && isScalar(left) && isScalar(right) ? `${left}${right}` : undefined;
}

function objectOf(entries: [string, unknown][]): object | undefined {
  return entries.every((entry) => Array.isArray(entry) && entry[1] !== undefined)
    ? Object.fromEntries(entries)
    : undefined;
}
