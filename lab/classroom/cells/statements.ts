// Cuts a cell into its top-level statements, so that an answer can be run without the rest of its notebook.
import ts from "@tslab/typescript-for-tslab";
import { hasModifier, namesIn, nestedVars, parseModule } from "./syntax";

const MAX_CELL_CHARACTERS = 500_000;

export interface Statement {
  /** Its text, below as many empty lines as keep it on its own line of the cell. */
  source(): string;
  /** The values that it declares or imports. */
  declares: string[];
  /** Every name in it, whatever that refers to, and whether it is only ever called there. */
  words: Map<string, "called" | "used">;
  /** Whether it is more than a declaration of constants and functions, which change nothing and hold no state. */
  acts: boolean;
  /** Whether it declares a function, to which properties can be added. */
  isFunction: boolean;
  /** The exercise whose check it calls. */
  checks?: string;
  /** An import or a function declaration, which takes effect before the rest of its cell. */
  hoisted: boolean;
  /** A function that still ends in the `todo` that it came with. */
  stub: boolean;
}

export interface ParsedCell {
  statements: Statement[];
  /** Why the cell can't run. It then has no statements. */
  problem?: string;
}

function declaredBy(node: ts.Statement): string[] {
  if (hasModifier(node, ts.SyntaxKind.DeclareKeyword)) return [];
  if (ts.isVariableStatement(node)) {
    return node.declarationList.declarations.flatMap(({ name, initializer }) => {
      if (!ts.isObjectBindingPattern(name) || !/^await\s+earlierAnswers\b/.test(initializer?.getText() ?? ""))
        return namesIn(name);
      // Under their own names these stand for other lessons' exercises, and are none of this notebook's.
      return name.elements
        .filter((it) => it.propertyName ?? it.dotDotDotToken)
        .flatMap((it) => namesIn(it.name));
    });
  }
  if (ts.isFunctionDeclaration(node)) return node.name && node.body ? [node.name.text] : [];
  if (ts.isClassDeclaration(node) || ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node)) {
    return node.name ? [node.name.text] : [];
  }
  if (ts.isImportEqualsDeclaration(node)) return [node.name.text];
  if (!ts.isImportDeclaration(node)) return nestedVars(node);
  const { name, namedBindings: bindings } = node.importClause ?? {};
  const named = !bindings ? [] : ts.isNamedImports(bindings) ? bindings.elements : [bindings];
  return [...(name ? [name.text] : []), ...named.map((element) => element.name.text)];
}

function wordsIn(statement: ts.Statement): Statement["words"] {
  const words: Statement["words"] = new Map();
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && words.get(node.text) !== "used")
      words.set(
        node.text,
        ts.isCallExpression(node.parent) && node.parent.expression === node ? "called" : "used",
      );
    ts.forEachChild(node, visit);
  };
  visit(statement);
  return words;
}

/** Whether this is a constant, a function or a type, or a declaration of nothing but those. */
function isFixed(node: ts.Node): boolean {
  if (ts.isVariableStatement(node)) {
    const { flags, declarations } = node.declarationList;
    return (
      Boolean(flags & ts.NodeFlags.Const) &&
      declarations.every((it) => it.initializer && isFixed(it.initializer))
    );
  }
  if (ts.isPrefixUnaryExpression(node)) return isFixed(node.operand);
  return [
    ...[ts.isNumericLiteral, ts.isStringLiteralLike, ts.isFunctionLike, ts.isImportDeclaration],
    ...[
      ts.isImportEqualsDeclaration,
      ts.isInterfaceDeclaration,
      ts.isTypeAliasDeclaration,
      ts.isEmptyStatement,
    ],
  ].some((is) => is(node));
}

function isStub(node: ts.Statement): boolean {
  if (!ts.isFunctionDeclaration(node)) return false;
  const returned = node.body?.statements.find(ts.isReturnStatement)?.expression;
  return returned !== undefined && ts.isCallExpression(returned) && returned.expression.getText() === "todo";
}

function statementOf(node: ts.Statement, file: ts.SourceFile): Statement {
  const declares = declaredBy(node);
  return {
    source: () => "\n".repeat(file.getLineAndCharacterOfPosition(node.getStart()).line) + node.getText(),
    declares,
    words: wordsIn(node),
    acts: !isFixed(node),
    isFunction:
      ts.isFunctionDeclaration(node) ||
      (ts.isVariableStatement(node) &&
        node.declarationList.declarations.some((it) => ts.isFunctionLike(it.initializer))),
    checks: /\bcheck\(\s*["'`]([\w-]+)/.exec(ts.isFunctionDeclaration(node) ? "" : node.getText())?.[1],
    hoisted: ts.isFunctionDeclaration(node) || ts.isImportDeclaration(node),
    stub: isStub(node),
  };
}

export function parseCell(source: string): ParsedCell {
  if (source.length > MAX_CELL_CHARACTERS) {
    return { statements: [], problem: `is longer than the limit of ${MAX_CELL_CHARACTERS} characters` };
  }
  try {
    const file = parseModule(source);
    // The compiler keeps syntax errors here, and leaves that out of its published types.
    const [error] = (file as unknown as { parseDiagnostics: ts.DiagnosticWithLocation[] }).parseDiagnostics;
    if (!error) return { statements: file.statements.map((node) => statementOf(node, file)) };
    const { line } = file.getLineAndCharacterOfPosition(Math.min(error.start, source.trimEnd().length));
    const why = ts.flattenDiagnosticMessageText(error.messageText, " ").replace(/\.$/, "");
    return { statements: [], problem: `has a syntax error on line ${line + 1}: ${why}` };
  } catch {
    return { statements: [], problem: "is nested too deeply to be read" };
  }
}
