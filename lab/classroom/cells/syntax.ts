// What converting a cell and cutting it into statements both ask of TypeScript's syntax tree.
import ts from "@tslab/typescript-for-tslab";

/** Parses a cell as a module, in which `await` may stand at the top level. */
export function parseModule(source: string): ts.SourceFile {
  const setExternalModuleIndicator = (file: object): void =>
    void Object.assign(file, { externalModuleIndicator: true });
  const options = { languageVersion: ts.ScriptTarget.ES2022, setExternalModuleIndicator };
  return ts.createSourceFile("cell.ts", source, options, true);
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return (
    ts.canHaveModifiers(node) && (ts.getModifiers(node) ?? []).some((modifier) => modifier.kind === kind)
  );
}

/** The functions and variables at a cell's top level, as far as they can be made out despite syntax errors. */
export function declaredNames(source: string): string[] {
  return parseModule(source).statements.flatMap((statement) => {
    if (ts.isFunctionDeclaration(statement)) return statement.name?.text ?? [];
    if (!ts.isVariableStatement(statement)) return [];
    return statement.declarationList.declarations.flatMap(({ name }) => namesIn(name));
  });
}

/** The names that `a`, `[a, b]` or `{ a, b: c }` declares. */
export function namesIn(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));
}

/** The names of the `var`s in a block or a loop, which outlive it. */
export function nestedVars(node: ts.Node): string[] {
  if (ts.isFunctionLike(node) || ts.isClassLike(node)) return [];
  const isVar = ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped);
  const names = isVar ? node.declarations.flatMap(({ name }) => namesIn(name)) : [];
  ts.forEachChild(node, (child) => void names.push(...nestedVars(child)));
  return names;
}
