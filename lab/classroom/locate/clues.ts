// Where a failing answer first goes wrong, as far as the values that it computed tell.
import ts from "@tslab/typescript-for-tslab";
import { dequal } from "dequal";
import { runCase } from "../diagnosis/examine";
import { strayNumber } from "../diagnosis/relation";
import { showShape } from "../diagnosis/show";
import { isTensorData } from "../diagnosis/values";
import type { Line } from "../diagnosis/verdict";
import { isName, js, methodCall, textOf, type Code, type Edit } from "./code";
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

const isLoop = (node: ts.Node): node is ts.IterationStatement => ts.isIterationStatement(node, false);
const conditionOf = (loop: ts.Node): ts.Node => (ts.isDoStatement(loop) ? loop.expression : loop);

export const STILL_RUNNING = "The loop on LINE was still running when your code was stopped.";

const MANY_TURNS = 200;

/** Of the loops around the place where a run was stopped, the outermost that goes round and round, or else the nearest. */
async function endlessLoop(
  copy: Copy,
  { check, made, failure }: Attempt,
  place?: ts.Node,
): Promise<ts.Node | undefined> {
  const around = copy.code.nodes.filter(isLoop).filter((loop) => ts.findAncestor(place, (it) => it === loop));
  for (const loop of around.slice(0, -1)) {
    const changes: Edit["changes"] = [
      [loop, js`{ let turns$ = 0; ${loop} }`],
      [
        loop.statement,
        js`{ if (++turns$ > ${String(MANY_TURNS)}) throw new Error("turns$"); ${loop.statement} }`,
      ],
    ];
    const counting = copy.subject([...made, { slip: "", cost: 0, at: [], changes }]);
    const seen = await runCase(check, check.cases[failure.at], counting);
    if (seen.kind === "error" && seen.message === "turns$") return loop;
  }
  return around.at(-1);
}

/** The first NaN, infinity, wrong shape or change of the input, or the loop that doesn't end. */
export async function firstFault(copy: Copy, failed: Attempt): Promise<Finding | undefined> {
  const { check, made, failure, traces } = failed;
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
    const loop = await endlessLoop(copy, failed, sites[last]);
    return (
      loop && {
        says: STILL_RUNNING,
        lines: [lineOf(conditionOf(loop))],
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

/** What ends the loop around a line: its jumps and its condition. */
export function endsOfLoop({ nodes, sites, lineOf }: Code, { line, text }: Line): Finding | undefined {
  const loop = ts.findAncestor(
    sites.find((it) => dequal(lineOf(it), { line, text })),
    isLoop,
  );
  if (!loop) return undefined;
  const isJump = (it: ts.Node): boolean => ts.isBreakStatement(it) || ts.isReturnStatement(it);
  const jumps = nodes.filter(
    (it) => isJump(it) && ts.findAncestor(it, (up) => isLoop(up) || ts.isFunctionLike(up)) === loop,
  );
  const says = "Your search stops sooner than a right one. When its loop ends is decided on LINE.";
  return { says, lines: [conditionOf(loop), ...jumps].map(lineOf) };
}

/** A branch that every wrong case takes, and few right ones or none. */
export function guiltyBranch(
  { sites, lineOf }: Code,
  { failure: { right }, traces }: Attempt,
): Finding | undefined {
  if (!right.includes(true) || traces.length !== right.length) return undefined;
  const rightOnes = traces.filter((_, i) => right[i]);
  const suspects = [...sites.keys()].filter((site) =>
    traces.every(({ kinds }, i) => right[i] || site in kinds),
  );
  const alibis = (site: number): number => rightOnes.filter(({ kinds }) => site in kinds).length;
  const fewest = Math.min(...suspects.map(alibis));
  const guilty = suspects.filter((site) => alibis(site) === fewest).map((site) => lineOf(sites[site]));
  const lines = [...new Map(guilty.map((it) => [it.text, it])).values()];
  if (lines.length > 2 || 2 * fewest > rightOnes.length) return undefined;
  const says =
    fewest === 0
      ? "The cases that go wrong are exactly those that reach LINE."
      : "Every case that goes wrong reaches LINE, and few of the right ones do.";
  return { says, lines };
}

/** The declaration of a variable that nothing reads once the edit is made. The edit then only goes round that line. */
export function bypassedBy({ nodes }: Code, { changes }: Edit): ts.Node | undefined {
  const [[node, parts], ...others] = changes;
  if (others.length > 0 || !ts.isIdentifier(node) || !isName(node) || parts.includes(node)) return undefined;
  const namesakes = nodes.filter(
    (it) => ts.isIdentifier(it) && it.text === node.text && it.getSourceFile() === node.getSourceFile(),
  );
  const [{ parent }] = namesakes;
  return namesakes.length === 2 && ts.isVariableDeclaration(parent) ? parent : undefined;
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
