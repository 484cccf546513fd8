// Turns a cell's TypeScript into JavaScript, with tslab's compiler and without looking at types.
// It is the only place that does, so a cell means the same in Jupyter, in `--using` and in the grader.
//
// tslab's own output copies a name into the cell that declares it, and forgets `{ name }` when the name
// comes from another cell. Here every top-level name is a property of one object, read at each use:
//
//     const y = f({ x });     becomes     const y = $notebook.f({ x: $notebook.x }), {} = [$notebook.y = y];
//
// Edits keep every line where it is, so the compiler's source map leads to the student's lines.
import ts from "@tslab/typescript-for-tslab";
import { type CellImport, type ConvertedCell, type Diagnostic, NAMES, TURN } from "./execute";
import { hasModifier, namesIn, nestedVars, parseModule } from "./syntax";

/** Replaces the text from `start` to `end`. */
type Edit = [start: number, end: number, text: string];

/** Names that belong to the function around the cell, or to the language. */
const RESERVED = new Set(["require", "arguments", "undefined", "eval"]);

const TARGET = ts.ScriptTarget.ES2022;
const OPTIONS: ts.CompilerOptions = {
  ...{ target: TARGET, module: ts.ModuleKind.CommonJS, sourceMap: true, isolatedModules: true },
  ...{ noLib: true, noResolve: true, types: [], skipDefaultLibCheck: true },
};

/** Converts one cell. The result depends on the source alone. Its diagnostics are the syntax errors. */
export function convertCell(source: string): ConvertedCell {
  const file = parseModule(source);
  const program = programOf(file);
  const cell = { source, javascript: "", mappings: "", imports: [], defines: [], uses: [] };
  const diagnostics = program.getSyntacticDiagnostics().map((found) => toDiagnostic(found, source));
  if (diagnostics.length > 0) return { ...cell, diagnostics };

  const { edits, defines, hoisted } = shareDeclarations(file);
  const references = shareReferences(file, program.getTypeChecker());
  const body = applyEdits(source, [...references.edits, ...edits, ...returnLastExpression(file)]);
  const code = transpile(
    `(async function (${NAMES}, ${TURN}, require) { "use strict"; ${hoisted}${body}\n})`,
  );
  const imports = file.statements.flatMap((statement) => readImport(statement, file));
  return { source, diagnostics, ...code, imports, defines, uses: references.free };
}

/** `ts.transpileModule` would check the types first, only to ignore the errors. A library file is spared that. */
function transpile(source: string): Pick<ConvertedCell, "javascript" | "mappings"> {
  const file = Object.assign(ts.createSourceFile("cell.ts", source, TARGET), { hasNoDefaultLib: true });
  const written: Record<string, string> = {};
  programOf(file).emit(undefined, (name, text) => (written[name] = text));
  return {
    javascript: written["cell.js"].replace(/\/\/# sourceMappingURL=.*$/, ""),
    mappings: JSON.parse(written["cell.js.map"]).mappings,
  };
}

/** A program of this one file, which is enough to tell which declaration a name refers to. */
function programOf(file: ts.SourceFile): ts.Program {
  const host: ts.CompilerHost = {
    getSourceFile: () => file,
    getDefaultLibFileName: () => "",
    writeFile: () => {},
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    fileExists: () => false,
    readFile: () => undefined,
  };
  return ts.createProgram(["cell.ts"], OPTIONS, host);
}

function toDiagnostic(
  { file, start, length, messageText }: ts.DiagnosticWithLocation,
  source: string,
): Diagnostic {
  const { line, character } = file.getLineAndCharacterOfPosition(Math.min(start, source.trimEnd().length));
  return {
    line: line + 1,
    column: character + 1,
    length,
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
  };
}

function applyEdits(source: string, edits: Edit[]): string {
  let result = "";
  let at = 0;
  for (const [start, end, text] of edits.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += source.slice(at, start) + text + source.slice(start, end).replace(/[^\r\n]/g, "");
    at = end;
  }
  return result + source.slice(at);
}

function insert(at: number, text: string): Edit {
  return [at, at, text];
}

/** Hands each top-level value to the notebook as soon as it exists, and drops `import` and `export`. */
function shareDeclarations(file: ts.SourceFile): { edits: Edit[]; defines: string[]; hoisted: string } {
  const edits: Edit[] = [];
  const defines = new Set<string>();
  const share = (name: string): string => (defines.add(name), `${NAMES}.${name} = ${name}`);
  let hoisted = "";
  for (const statement of file.statements) {
    if (isErased(statement)) {
      edits.push([statement.getStart(), statement.end, ";"]);
      continue;
    }
    for (const modifier of (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || []) {
      const exports =
        modifier.kind === ts.SyntaxKind.ExportKeyword || modifier.kind === ts.SyntaxKind.DefaultKeyword;
      if (exports) edits.push([modifier.getStart(), modifier.end, ""]);
    }
    if (ts.isVariableStatement(statement)) {
      for (const { name, end } of statement.declarationList.declarations) {
        edits.push(insert(end, `, {} = [${namesIn(name).map(share)}]`));
      }
      edits.push(insert(statement.end, ";"));
    } else if (ts.isFunctionDeclaration(statement) && statement.name && statement.body) {
      hoisted += `${share(statement.name.text)}; `;
    } else if ((ts.isClassDeclaration(statement) || ts.isEnumDeclaration(statement)) && statement.name) {
      edits.push(insert(statement.end, `; ${share(statement.name.text)};`));
    } else if (ts.isModuleDeclaration(statement)) {
      const name = statement.name.text; // a namespace that holds only types has no value
      edits.push(insert(statement.end, `; if (typeof ${name} !== "undefined") ${share(name)};`));
    } else {
      const hoistedOut = nestedVars(statement).map(share);
      if (hoistedOut.length > 0) edits.push(insert(statement.end, `; ${hoistedOut};`));
    }
  }
  return { edits, defines: [...defines], hoisted };
}

function isErased(node: ts.Node): boolean {
  return (
    ts.isImportDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isExportDeclaration(node) ||
    ts.isExportAssignment(node) ||
    hasModifier(node, ts.SyntaxKind.DeclareKeyword)
  );
}

function readImport(node: ts.Statement, file: ts.SourceFile): CellImport[] {
  const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
    return [
      {
        from: (node.moduleReference.expression as ts.StringLiteral).text,
        names: { [node.name.text]: "*" },
        line,
      },
    ];
  }
  if (!ts.isImportDeclaration(node) || node.importClause?.isTypeOnly) return [];
  const { name, namedBindings } = node.importClause ?? {};
  const names: Record<string, string> = name ? { [name.text]: "default" } : {};
  if (namedBindings && ts.isNamespaceImport(namedBindings)) names[namedBindings.name.text] = "*";
  for (const element of namedBindings && ts.isNamedImports(namedBindings) ? namedBindings.elements : []) {
    if (!element.isTypeOnly) names[element.name.text] = (element.propertyName ?? element.name).text;
  }
  return [{ from: (node.moduleSpecifier as ts.StringLiteral).text, names, line }];
}

/** Is this identifier read or assigned as a variable, rather than a property, a label or a declared name? */
function isReference(node: ts.Identifier): boolean {
  const parent = node.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node; label?: ts.Node };
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  return ![parent.name, parent.propertyName, parent.label].includes(node) && !RESERVED.has(node.text);
}

/** Is `declaration` one that `shareDeclarations` has shared by the time that `use` runs? */
function isShared(declaration: ts.Node, use: ts.Node): boolean {
  const holds = (node: ts.Node): boolean => node.pos <= use.pos && use.end <= node.end;
  while (ts.isBindingElement(declaration)) declaration = declaration.parent.parent;
  if (ts.isVariableDeclaration(declaration)) {
    const statement = declaration.parent.parent;
    return ts.isVariableStatement(statement) && ts.isSourceFile(statement.parent) && !holds(declaration.name);
  }
  if (ts.findAncestor(declaration, isErased)) return true;
  return (
    ts.isSourceFile(declaration.parent) && (ts.isFunctionDeclaration(declaration) || !holds(declaration))
  );
}

/** Sends every use of a top-level or unknown name to the notebook, and lets the host stop at every loop, call and `await`. */
function shareReferences(file: ts.SourceFile, checker: ts.TypeChecker): { edits: Edit[]; free: string[] } {
  const edits: Edit[] = [];
  const free = new Set<string>();
  // The compiler has this method, and leaves it out of its published types.
  const resolver = checker as unknown as {
    resolveName(
      name: string,
      at: ts.Node,
      meaning: ts.SymbolFlags,
      excludeGlobals: boolean,
    ): ts.Symbol | undefined;
  };

  function rewrite(node: ts.Identifier): void {
    const name = node.text;
    const declarations = resolver.resolveName(name, node, ts.SymbolFlags.Value, true)?.declarations ?? [];
    if (!declarations.every((declaration) => isShared(declaration, node))) return;
    if (declarations.every((declaration) => ts.findAncestor(declaration, isErased))) free.add(name);
    let text = `${NAMES}.${name}`;
    if (ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node) text = `${name}: ${text}`;
    if (ts.isTypeOfExpression(node.parent))
      text = `({}.hasOwnProperty.call(${NAMES}, "${name}") ? ${text} : globalThis.${name})`;
    edits.push([node.getStart(), node.end, text]);
  }

  function visit(node: ts.Node): void {
    const isBaseClass = ts.isExpressionWithTypeArguments(node);
    if (isErased(node) || ts.isInterfaceDeclaration(node) || (ts.isTypeNode(node) && !isBaseClass)) return;
    if (ts.isIdentifier(node) && isReference(node)) rewrite(node);
    if (ts.isAwaitExpression(node)) edits.push([node.getStart(), node.getStart() + 5, `${TURN}(await`]);
    const body = ts.isIterationStatement(node, false) ? node.statement : undefined;
    // Recursion can run as long as any loop.
    const called = ts.isFunctionLike(node) && "body" in node ? node.body : undefined;
    if (called)
      edits.push(
        ts.isBlock(called)
          ? insert(called.getStart() + 1, `${TURN}();`)
          : insert(called.getStart(), `(${TURN}(), `),
      );
    if (body) edits.push(insert(body.getStart(), `{ ${TURN}(); `));
    ts.forEachChild(node, visit);
    if (called && !ts.isBlock(called)) edits.push(insert(called.end, ")"));
    if (body) edits.push(insert(body.end, " }"));
    if (ts.isAwaitExpression(node)) edits.push(insert(node.end, ")"));
  }

  visit(file);
  return { edits, free: [...free] };
}

function returnLastExpression(file: ts.SourceFile): Edit[] {
  const last = file.statements.at(-1);
  return last && ts.isExpressionStatement(last) ? [insert(last.getStart(), "; return ")] : [];
}
