// An answer's code as a tree that can be edited. It is the JavaScript that the cells were converted to, so an
// edit is a splice of text, with no compiler to wait for. The source maps lead back to the student's lines.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import ts from "@tslab/typescript-for-tslab";
import type { Line } from "../diagnosis/verdict";
import { NAMES, TURN, type ConvertedCell } from "../cells/execute";
import { namesIn } from "../cells/syntax";
import { SEE } from "./trial";

/** New code: text, and nodes of the old code. */
export type Parts = (string | ts.Node)[];

export interface Edit {
  /** What a student is told about the line. It never says what the edit is. */
  slip: string;
  /** How unlikely a slip it is. The cheapest are tried first. */
  cost: number;
  /** The nodes on whose lines the slip lies. */
  at: ts.Node[];
  changes: [ts.Node, Parts][];
}

export interface Code {
  /** All that the student wrote, parents first. */
  nodes: ts.Node[];
  /** The expressions whose values are watched. A site's number is its place in this list. */
  sites: ts.Node[];
  /** The statements as they run in a trial, unedited. */
  cells: ConvertedCell[];
  /** The JavaScript of the statements that these edits change. */
  version(edits: Edit[]): Record<number, string>;
  lineOf(node: ts.Node): Line;
}

/** js`${node}.neg()` */
export function js(texts: TemplateStringsArray, ...values: (string | ts.Node | Parts)[]): Parts {
  return texts.flatMap((text, i) => [text, values[i] ?? []].flat());
}

export const textOf = (node: ts.Node): string => node.getText().replaceAll(`${NAMES}.`, "");

/** A variable: a local one, or one of the notebook's. */
export function isName(node: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(node)) return node.expression.getText() === NAMES;
  const { name, propertyName, label } = node.parent as ts.BindingElement & ts.LabeledStatement;
  return ts.isIdentifier(node) && ![name, propertyName, label].some((it) => it === node);
}

/** `receiver.name(…)`, taken apart. */
export function methodCall(
  node: ts.Node,
): { receiver: ts.Expression; name: ts.MemberName; method: string; args: ts.Expression[] } | undefined {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  const { expression: receiver, name } = node.expression;
  return isName(node.expression)
    ? undefined
    : { receiver, name, method: name.text, args: [...node.arguments] };
}

export const isAssignment = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && /^[^=!<>]*=$/.test(node.operatorToken.getText());

export function isWrittenTo(node: ts.Node): boolean {
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(parent.operator);
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  const patterns = [ts.isArrayLiteralExpression, ts.isObjectLiteralExpression, ts.isPropertyAssignment];
  return [...patterns, ts.isSpreadElement].some((is) => is(parent)) && isWrittenTo(parent);
}

const VALUES = [
  ...[
    ts.isLiteralExpression,
    ts.isTemplateExpression,
    ts.isArrayLiteralExpression,
    ts.isObjectLiteralExpression,
  ],
  ...[ts.isPropertyAccessExpression, ts.isElementAccessExpression, ts.isCallExpression, ts.isNewExpression],
  ...[
    ts.isBinaryExpression,
    ts.isPrefixUnaryExpression,
    ts.isPostfixUnaryExpression,
    ts.isConditionalExpression,
    ts.isArrowFunction,
  ],
  ...[isName, (node: ts.Node) => /^(True|False|Null)Keyword$/.test(ts.SyntaxKind[node.kind])],
];

/** Whether passing this through a function leaves the code's meaning as it is. */
export function isSite(node: ts.Node): boolean {
  const parent = node.parent as ts.Node &
    Partial<Record<"name" | "tag" | "expression" | "questionDotToken", ts.Node>>;
  if (!VALUES.some((is) => is(node)) || isWrittenTo(node) || parent.name === node || parent.tag) return false;
  if (parent.expression !== node) return true;
  const needsReference = [ts.isCallExpression, ts.isNewExpression, ts.isDeleteExpression].some((is) =>
    is(parent),
  );
  return !needsReference && !(ts.isOptionalChain(node) && !parent.questionDotToken);
}

/** What the converter added. */
const SCAFFOLDING = new RegExp(
  `^("use strict";|;$|\\${TURN}\\(\\);|\\{\\s*\\} = \\[|\\${NAMES}\\.(\\S+) = \\2;)`,
);

/** The local variables that have their values at `node`. */
export function localsAt(node: ts.Node): string[] {
  const { parent } = node;
  if (ts.isSourceFile(parent.parent.parent.parent.parent)) return [];
  const names = ts.isFunctionLike(parent) ? parent.parameters.flatMap(({ name }) => namesIn(name)) : [];
  ts.forEachChild(parent, (sibling) => {
    const list = ts.isVariableStatement(sibling) ? sibling.declarationList : sibling;
    if (ts.isFunctionDeclaration(sibling) && sibling.name) names.push(sibling.name.text);
    if (ts.isVariableDeclarationList(list) && list.end <= node.pos)
      names.push(...list.declarations.flatMap(({ name }) => namesIn(name)));
  });
  return [...names, ...localsAt(parent)];
}

export function readCode(cells: ConvertedCell[]): Code {
  const files = cells.map(({ javascript }) =>
    ts.createSourceFile("", javascript, ts.ScriptTarget.ES2022, true),
  );
  const nodes: ts.Node[] = [];
  function collect(node: ts.Node): void {
    if (SCAFFOLDING.test(node.getText())) return;
    nodes.push(node);
    if (!isName(node)) ts.forEachChild(node, collect);
  }
  for (const file of files) {
    const wrapper = (file.statements[0] as ts.ExpressionStatement).expression as ts.ParenthesizedExpression;
    (wrapper.expression as ts.FunctionExpression).body.statements.forEach(collect);
  }
  const sites = nodes.filter(isSite);
  const numbers = new Map(sites.map((site, number) => [site, number]));
  const unedited = new Map<ts.Node, string>();
  const holds = (outer: ts.Node, inner: ts.Node): boolean => outer.pos <= inner.pos && inner.end <= outer.end;

  /** `asIs` ignores a change of this very node, for the change that moves or wraps it. */
  function print(node: ts.Node, changes: Map<ts.Node, Parts>, asIs = false): string {
    const isEdited = [...changes.keys()].some((changed) => holds(node, changed));
    if (!isEdited && unedited.has(node)) return unedited.get(node) as string;
    let [text, at] = ["", node.getStart()];
    const parts = asIs ? undefined : changes.get(node);
    if (parts) {
      for (const part of parts)
        text += typeof part === "string" ? part : print(part, changes, part === node || !holds(node, part));
    } else {
      const source = node.getSourceFile().text;
      ts.forEachChild(node, (child) => {
        text += source.slice(at, child.getStart()) + print(child, changes);
        at = child.end;
      });
      text += source.slice(at, node.end);
      // An edit may assign to what the student never did.
      if (ts.isVariableDeclarationList(node)) text = text.replace(/^const/, "let");
    }
    if (numbers.has(node)) text = `${NAMES}.${SEE}(${numbers.get(node)}, (${text}))`;
    if (!isEdited) unedited.set(node, text);
    return text;
  }

  function version(edits: Edit[]): Record<number, string> {
    const changes = edits.flatMap((edit) => edit.changes);
    const printed = files.flatMap((file, i) => {
      const own = changes.filter(([node]) => node.getSourceFile() === file);
      return own.length > 0 ? [[i, print(file, new Map(own))]] : [];
    });
    return Object.fromEntries(printed);
  }

  const maps = cells.map(({ mappings }) => new TraceMap({ version: 3, sources: [""], names: [], mappings }));
  function lineOf(node: ts.Node): Line {
    // In a chain of calls that spans lines, a call stands where its name does.
    const start = (methodCall(node)?.name ?? node).getStart();
    const [file, i] = [node.getSourceFile(), files.indexOf(node.getSourceFile())];
    const { line: row, character: column } = file.getLineAndCharacterOfPosition(start);
    const { line } = originalPositionFor(maps[i], { line: row + 1, column });
    return line === null ? lineOf(node.parent) : { line, text: cells[i].source.split("\n")[line - 1] ?? "" };
  }

  const watched = cells.map((cell, i) => ({ ...cell, javascript: print(files[i], new Map()), mappings: "" }));
  return { nodes, sites, cells: watched, version, lineOf };
}
