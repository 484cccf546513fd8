// The text of a cell, as a question shows it and edits it.
import ts from "@tslab/typescript-for-tslab";
import { parseModule } from "../cells/syntax";
import { SEE } from "../locate/trial";

/** Replaces the text from `start` to `end`. */
export type Splice = [start: number, end: number, text: string];

export function spliced(code: string, splices: Splice[]): string {
  return splices
    .toSorted((a, b) => b[0] - a[0])
    .reduce((text, [start, end, part]) => text.slice(0, start) + part + text.slice(end), code);
}

/** A comment could give a key away, or describe a line that has been changed. */
export function withoutComments(code: string): string {
  const splices: Splice[] = [];
  function visit(node: ts.Node): void {
    if (ts.isJSDoc(node)) return;
    if (!ts.isToken(node)) return node.getChildren().forEach(visit);
    const gap = code
      .slice(node.pos, node.getStart())
      .replace(/[ \t]*(\/\/.*|\/\*[^]*?\*\/)/g, "\0")
      .replace(/\n\0+(?=\n)/g, "")
      .replace(/^\0+$/, " ");
    splices.push([node.pos, node.getStart(), gap.replaceAll("\0", "")]);
  }
  visit(parseModule(code));
  return spliced(code, splices).trim();
}

/** All that runs, parents first. Types don't, and what only prints doesn't matter. */
export function nodesIn(root: ts.Node): ts.Node[] {
  const isPrinting = ts.isCallExpression(root) && root.getText().startsWith("console.");
  if (ts.isTypeNode(root) || ts.isInterfaceDeclaration(root) || isPrinting) return [];
  const nodes = [root];
  ts.forEachChild(root, (child) => void nodes.push(...nodesIn(child)));
  return nodes;
}

/** Counted from 1. */
export const lineAt = (code: string, position: number): number => code.slice(0, position).split("\n").length;

/** The code in which each of `sites` reports its value, and just before that the value of what `before` gives for it. */
export function watching(file: ts.SourceFile, sites: ts.Node[], before?: (site: ts.Node) => string): string {
  const numbers = new Map(sites.map((site, number) => [site, number]));
  function print(node: ts.Node): string {
    let [text, at] = ["", node.getStart()];
    ts.forEachChild(node, (child) => {
      text += file.text.slice(at, child.getStart()) + print(child);
      at = child.end;
    });
    text += file.text.slice(at, node.end);
    const site = numbers.get(node);
    if (site === undefined) return text;
    return `${SEE}(${site}, (${before ? `${SEE}(${-1 - site}, ${before(node)}), ` : ""}${text}))`;
  }
  return print(file);
}

/** Text as Markdown's inline code, whatever backticks it holds. */
export function quoted(text: string): string {
  const line = text.trim().replace(/\s*\n\s*/g, " ");
  const fence = "`".repeat(1 + Math.max(0, ...(line.match(/`+/g) ?? []).map(({ length }) => length)));
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `\`${line}\``;
}
