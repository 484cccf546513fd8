// What a lesson's cells declare or check, and a notebook no longer does. A cell may have lost that without being empty.
import ts from "@tslab/typescript-for-tslab";
import { convertCell } from "../cells/convert";
import { namesIn, parseModule } from "../cells/syntax";
import type { Cell } from "../notebook/read";
import { seemsToDeclare } from "../notebook/recognize";
import { functionsAskedBy } from "./unmerge";

/** Values, types and imports. */
function declaredBy(node: ts.Statement): string[] {
  if (ts.isVariableStatement(node))
    return node.declarationList.declarations.flatMap(({ name }) => namesIn(name));
  if (!ts.isImportDeclaration(node)) return [(node as ts.DeclarationStatement).name?.text ?? []].flat();
  const { name, namedBindings: bindings } = node.importClause ?? {};
  const named = !bindings ? [] : ts.isNamedImports(bindings) ? bindings.elements : [bindings];
  return [...(name ? [name.text] : []), ...named.map((element) => element.name.text)];
}

/** The calls by which a student learns how an answer stands, such as `check("masks")`. */
function checksIn(node: ts.Node): string[] {
  const found: string[] = [];
  if (ts.isCallExpression(node) && /^(check|markYourself)$/.test(node.expression.getText()))
    found.push(`${node.expression.getText()}(${(node.arguments[0] as ts.StringLiteral | undefined)?.text})`);
  ts.forEachChild(node, (child) => void found.push(...checksIn(child)));
  return found;
}

const providedBy = (node: ts.Statement): string[] => [...declaredBy(node), ...checksIn(node)];

/** What a cell declares or checks. An unclosed bracket hides the functions below it from the parser, so their text counts too. */
export function provides(source: string): string[] {
  const file = parseModule(source);
  const isBroken = (file as unknown as { parseDiagnostics: unknown[] }).parseDiagnostics.length > 0;
  return [...file.statements.flatMap(providedBy), ...(isBroken ? seemsToDeclare(source) : [])];
}

function typesIn(node: ts.Node): string[] {
  const found = ts.isTypeReferenceNode(node) ? [node.typeName.getText().split(".")[0]] : [];
  ts.forEachChild(node, (child) => void found.push(...typesIn(child)));
  return found;
}

/** Whether code takes this value or type from elsewhere. */
const uses = (source: string, name: string): boolean =>
  source.includes(name) && [...typesIn(parseModule(source)), ...convertCell(source).uses].includes(name);

/**
 * For each of the `given` cells, its statements that the notebook's `code` lacks and can't do without: the functions
 * that it asks for, its checks, and whatever other code uses. Each comes with the comment above it.
 */
export function lostStatements(given: Cell[], code: string[]): Map<Cell, string[]> {
  const present = new Set(given.length > 0 ? code.flatMap(provides) : []);
  const candidates = given.flatMap((cell) =>
    parseModule(cell.source).statements.map((node) => ({
      cell,
      text: node.getFullText().trim(),
      names: providedBy(node).filter((name) => !present.has(name)),
    })),
  );
  const lost = new Set(
    candidates.filter(({ cell, names }) =>
      names.some((name) => name.endsWith(")") || functionsAskedBy(cell).includes(name)),
    ),
  );
  // A set that grows while it is walked, since a statement that is put back may use another.
  const users = new Set([...code, ...[...lost].map(({ text }) => text)]);
  for (const user of users) {
    for (const it of candidates) {
      if (lost.has(it) || !it.names.some((name) => uses(user, name))) continue;
      lost.add(it);
      users.add(it.text);
    }
  }
  const textsOf = (cell: Cell): string[] =>
    candidates.filter((it) => it.cell === cell && lost.has(it)).map(({ text }) => text);
  return new Map(given.map((cell) => [cell, textsOf(cell)]));
}
