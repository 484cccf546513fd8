// Where a failing answer first goes wrong, as far as the values that it computed tell.
import ts from "@tslab/typescript-for-tslab";
import { runCase } from "../diagnosis/examine";
import { strayNumber } from "../diagnosis/relation";
import { showShape } from "../diagnosis/show";
import { isTensorData } from "../diagnosis/values";
import type { Line } from "../diagnosis/verdict";
import { isName, methodCall, textOf, type Code } from "./code";
import type { Copy } from "./copy";
import type { Materials } from "./materials";
import { operationAt } from "./operations";
import type { Attempt } from "./search";
import type { Trace } from "./trace";
import { OPERATORS } from "./traps";
import { ENDLESS } from "./trial";

/** Something to tell the student. `LINE` in it stands for the numbers of its lines. */
export interface Finding {
  says: string;
  lines: Line[];
  mistake?: string;
}

export const STILL_RUNNING = "The loop on LINE was still running when your code was stopped.";

/** The first NaN, infinity, wrong shape or change of the input, or the loop that doesn't end. */
export async function firstFault(
  copy: Copy,
  { check, made, failure, traces }: Attempt,
): Promise<Finding | undefined> {
  const { sites, lineOf } = copy.code;
  const [seen, expected] = [failure.observations[failure.at], check.expected[failure.at]];
  const { first, last } = traces[failure.at];
  // A value that first shows in a name or a field was given to the answer, or is a constant.
  const making = (what: string, says: string): Finding | undefined => {
    const site: ts.Node | undefined = sites[first[what]];
    return site &&
      !isName(site) &&
      !ts.isPropertyAccessExpression(site) &&
      !ts.isElementAccessExpression(site)
      ? { says, lines: [lineOf(site)] }
      : undefined;
  };
  if (seen.kind === "error" && seen.message === ENDLESS) {
    // A loop that counts usually ends, and is only started again by the one around it.
    const loop =
      ts.findAncestor(sites[last], (it) => ts.isWhileStatement(it) || ts.isDoStatement(it)) ??
      ts.findAncestor(sites[last], ts.isForStatement);
    return (
      loop && {
        says: STILL_RUNNING,
        lines: [lineOf(loop)],
      }
    );
  }
  if (seen.kind !== "result") return undefined;
  if (!failure.difference && (seen.fault === "changed" || seen.fault === "disposed")) {
    const watched: Trace[] = [];
    await runCase(check, check.cases[failure.at], copy.subject(made, watched, "input"));
    const site = sites[watched[0].first.input];
    const what = seen.fault === "changed" ? "changed" : "disposed of";
    if (!site) return undefined;
    // The input often goes by a second name, which was meant to be a copy.
    const name = /^\w+/.exec(site.getText())?.[0];
    const alias = copy.code.nodes
      .filter(ts.isVariableDeclaration)
      .findLast(
        (it) =>
          it.name.getText() === name && it.getSourceFile() === site.getSourceFile() && it.end < site.pos,
      );
    const says = `What the function was given is ${what} by way of LINE.`;
    return { says, lines: [alias ?? [], site].flat().map(lineOf) };
  }
  if (strayNumber(seen.result, expected) !== undefined) {
    const nan = making("NaN", "The first NaN arises on LINE, and spreads from there.");
    const infinity = making("Infinity", "The first infinity arises on LINE, and spreads from there.");
    // Entries are in the order in which they arose.
    return Object.keys(first).find((it) => it === "NaN" || it === "Infinity") === "NaN"
      ? nan
      : (infinity ?? nan);
  }
  if (!isTensorData(seen.result) || !isTensorData(expected) || `${seen.result.shape}` === `${expected.shape}`)
    return undefined;
  return making(
    `[${seen.result.shape}]`,
    `The result's wrong shape, ${showShape(seen.result.shape)}, first arises on LINE.`,
  );
}

/** What the arguments mean of the tensor operation that threw: the call that got its arguments, and gave nothing. */
export function refusingOperation(
  { sites }: Code,
  { failure, traces }: Attempt,
  materials: Materials,
): Finding | undefined {
  const seen = failure.observations[failure.at];
  if (seen.kind !== "error" || seen.message === ENDLESS) return undefined;
  const { last, kinds } = traces[failure.at];
  const call = sites[last]?.parent;
  if (!call || !ts.isCallExpression(call) || call.arguments.at(-1) !== sites[last]) return undefined;
  const operation = kinds[sites.indexOf(call)] ? undefined : operationAt(call, materials);
  return operation && { says: operation.meaning, lines: [] };
}

/** Arithmetic on what a function of `tf` gives. It is plain from the text, also where an error kept it from running. */
export function operatorOnTensor({ nodes, lineOf }: Code): Finding | undefined {
  const isTensor = (node: ts.Node): boolean => {
    const call = methodCall(node);
    return call !== undefined && textOf(call.receiver) === "tf" && call.method !== "tidy";
  };
  const node = nodes
    .filter(ts.isBinaryExpression)
    .find((it) => /^[-*/]+$/.test(it.operatorToken.getText()) && [it.left, it.right].some(isTensor));
  return node && { says: `Look at LINE. ${OPERATORS}`, lines: [lineOf(node)] };
}

/** A branch that every wrong case takes, and no right one. */
export function guiltyBranch(
  { sites, lineOf }: Code,
  { failure: { right }, traces }: Attempt,
): Finding | undefined {
  if (!right.includes(true) || traces.length !== right.length) return undefined;
  const guilty = sites.filter((_, site) => traces.every(({ kinds }, i) => site in kinds !== right[i]));
  const lines = [...new Map(guilty.map(lineOf).map((it) => [it.text, it])).values()];
  return lines.length === 1 || lines.length === 2
    ? { says: "The cases that go wrong are exactly those that reach LINE.", lines }
    : undefined;
}

/** A parameter or a variable that code which ran never reads. What lacks it may be on any line. */
export function unusedName({ nodes, sites }: Code, { traces }: Attempt): Finding | undefined {
  const functionOf = (node: ts.Node): ts.Node | undefined => ts.findAncestor(node, ts.isFunctionDeclaration);
  const ran = new Set(
    traces.flatMap(({ kinds }) => Object.keys(kinds).map((site) => functionOf(sites[Number(site)]))),
  );
  const names = nodes.filter(ts.isIdentifier).filter((it) => functionOf(it) && ran.has(functionOf(it)));
  const declares = ({ parent }: ts.Node): boolean =>
    ts.isVariableDeclaration(parent) || (ts.isParameter(parent) && ts.isFunctionDeclaration(parent.parent));
  const unused = names.find(
    (it) =>
      !isName(it) &&
      declares(it) &&
      !it.text.startsWith("_") &&
      names.filter((other) => other.text === it.text && functionOf(other) === functionOf(it)).length === 1,
  );
  return unused && { says: `\`${unused.text}\` is never used.`, lines: [] };
}
