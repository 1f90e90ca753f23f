import { createRequire } from 'node:module';
import { runInThisContext } from 'node:vm';
import type TS from 'typescript';
import { locationOf, nodesIn } from './declarations.js';
import type { Project } from './project.js';

/**
 * Gives the value of the schema in a call of `propertiesOf()`, since only its library knows what it takes. That
 * expression is run, with the declarations and the packages that it refers to. The rest of the project is not, and
 * it sees no environment variable.
 */
export function evaluateSchema(project: Project, expression: TS.Expression): unknown {
  const { ts, checker, files } = project;
  const values = new Map<TS.Node, unknown>();
  const isOwn = (node: TS.Node | undefined): boolean => !!node && files.includes(node.getSourceFile());

  const valueOf = (symbol: TS.Symbol): unknown => {
    const declaration = symbol.valueDeclaration ?? symbol.declarations![0]!;
    if (!values.has(declaration))
      values.set(
        declaration,
        symbol.flags & ts.SymbolFlags.Alias ? imported(symbol, declaration) : declared(symbol, declaration),
      );
    return values.get(declaration);
  };

  const imported = (symbol: TS.Symbol, declaration: TS.Node): unknown => {
    const statement = ts.findAncestor(declaration, (one) => ts.isImportDeclaration(one) || ts.isExportDeclaration(one));
    const from = (statement as TS.ExportDeclaration | undefined)?.moduleSpecifier as TS.StringLiteral | undefined;
    if (!from || isOwn(checker.getSymbolAtLocation(from)?.valueDeclaration))
      return valueOf(checker.getImmediateAliasedSymbol(symbol)!);
    const exported = createRequire(declaration.getSourceFile().fileName)(from.text) as Record<string, unknown>;
    if (ts.isImportClause(declaration)) return exported.default ?? exported;
    const isNamed = ts.isImportSpecifier(declaration) || ts.isExportSpecifier(declaration);
    return isNamed ? exported[(declaration.propertyName ?? declaration.name).text] : exported;
  };

  const declared = (symbol: TS.Symbol, declaration: TS.Node): unknown => {
    if (ts.isSourceFile(declaration))
      throw new Error(`it uses all of ${locationOf(declaration)}, so import its parts by name`);
    if (ts.isExportAssignment(declaration)) return run(declaration, `return ${declaration.expression.getText()}`);
    const variable = ts.findAncestor(declaration, ts.isVariableDeclaration);
    const code = variable ? `const ${variable.getText()}` : declaration.getText().replace(/^export (?:default )?/, '');
    return run(
      variable ?? declaration,
      `${code};\nreturn ${ts.getNameOfDeclaration(declaration as TS.Declaration)?.getText() ?? symbol.name}`,
    );
  };

  /** Runs `body`, which is the code of `node`, with each name that is declared elsewhere in the project. */
  const run = (node: TS.Node, body: string): unknown => {
    const scope = { process: { env: {}, cwd: (): string => '.' } };
    for (const name of nodesIn(node, ts.isIdentifier)) {
      const symbol = ts.isShorthandPropertyAssignment(name.parent)
        ? checker.getShorthandAssignmentValueSymbol(name.parent)
        : checker.resolveName(name.text, name, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, true);
      const declaration = symbol?.declarations?.[0];
      // A getter, because a name may only be a type or a key, and a recursive schema refers to itself later.
      if (isOwn(declaration) && !ts.findAncestor(declaration, (one) => one === node))
        Object.defineProperty(scope, name.text, { get: () => valueOf(symbol!), configurable: true });
    }
    const { outputText } = ts.transpileModule(`(function () { ${body} })()`, {
      compilerOptions: { target: ts.ScriptTarget.ES2022 },
    });
    return (
      runInThisContext(`(function (scope) { with (scope) return ${outputText.replace(/^"use strict";\s*/, '')} })`) as (
        scope: object,
      ) => unknown
    )(scope);
  };

  return run(expression, `return ${expression.getText()}`);
}
