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

/** The names that `a`, `[a, b]` or `{ a, b: c }` declares. */
export function namesIn(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));
}
