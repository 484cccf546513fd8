// A passing answer laid out for study: its text, what kind of value each expression has, and a way to run versions of it.
import ts from "@tslab/typescript-for-tslab";
import { convertCell } from "../cells/convert";
import { parseModule } from "../cells/syntax";
import type { ExerciseEntry } from "../course/catalog";
import { examine, type Failure } from "../diagnosis/examine";
import { readReply, type Subject } from "../diagnosis/observe";
import { publicTests, storedProbes } from "../diagnosis/stored";
import { isSite } from "../locate/code";
import type { Check } from "../locate/search";
import type { Fields, Trace } from "../locate/trace";
import type { Trials } from "../locate/trial";
import { nodesIn, watching, withoutComments } from "./listing";
import type { Work } from "./question";
import { withCode } from "./with-code";

/** Steps end a loop, so that a busy machine asks the same questions. The seconds are for what steps can't count. */
const LIMITS = { steps: 2_000_000, seconds: 10 };
/** More doesn't fit on a page. */
const MAX_CHARACTERS = 4000;
const HEAVY_STEPS = 10_000;

export interface Specimen {
  entry: ExerciseEntry;
  work: Work;
  code: string;
  file: ts.SourceFile;
  /** The expressions that ran, each with the fullest check of the first function that reached it. */
  reached: Map<ts.Node, Check>;
  /** Such as "tensor float32 3". Two values of one sort could be mistaken for each other. */
  sortOf(node: ts.Node): string | undefined;
  fieldsOf(node: ts.Node): Fields;
  /** A version that takes more calls and turns of loops on one case is taken to be endless. */
  turns: number;
  /** Runs other code in its place. What that computes is added to `traces`. */
  subject(code: string, options?: Partial<Trials>, traces?: Trace[]): Subject;
}

/** How a version fails the cases of a check, if it does. Properties take long, and are left out. */
export function failureOf(check: Check, subject: Subject): Promise<Failure | undefined> {
  return examine({ ...check, probe: { ...check.probe, properties: [] } }, check.expected, subject);
}

/** The check without the last cases, if they are there for their size. Dozens of slips will be run on the rest. */
function lightened(check: Check, traces: Trace[]): Check {
  const count = traces.findIndex(({ steps }, i) => i >= 3 && steps > HEAVY_STEPS);
  if (count < 0) return check;
  const mistakes = check.mistakes.map((it) => ({ ...it, marks: it.marks.slice(0, count) }));
  return { ...check, cases: check.cases.slice(0, count), mistakes };
}

/** Undefined if the answer is too long to show, or doesn't pass as it would be shown. */
export async function specimenOf(entry: ExerciseEntry, work: Work): Promise<Specimen | undefined> {
  const original = work.answers.get(entry.id);
  const code = withoutComments(original?.listing ?? "");
  if (!original || !code || code.length > MAX_CHARACTERS) return undefined;
  const answer = withCode(original, "");
  const place = answer.cells.findIndex(({ source }) => source === "");

  const subject: Specimen["subject"] = (text, options, traces) => {
    // Without a source map, an error can't tell on which line it arose.
    const cells = answer.cells.with(place, { ...convertCell(text), mappings: "" });
    return async (request) => {
      const trials = { ...LIMITS, answer: { ...answer, cells }, versions: [{}], request, ...options };
      const reply = ((await work.run(trials)) as { seen: unknown; trace?: Trace }[] | undefined)?.[0];
      if (reply?.trace) traces?.push(reply.trace);
      return readReply(reply?.seen);
    };
  };

  const file = parseModule(code);
  const sites = file.statements.flatMap(nodesIn).filter(isSite);
  const traces: Trace[] = [];
  const watched = subject(watching(file, sites), { trace: true }, traces);
  const stored = storedProbes(entry);
  const reached = new Map<ts.Node, Check>();
  for (const test of await publicTests(entry)) {
    const before = traces.length;
    const whole = { ...test, ...stored[test.index] };
    if (await failureOf(whole, watched)) return undefined;
    const check = lightened(whole, traces.slice(before));
    const isBetter = (other?: Check): boolean =>
      !other || (other.probe.name === check.probe.name && other.cases.length < check.cases.length);
    for (const [number, site] of sites.entries())
      if (isBetter(reached.get(site)) && traces.slice(before).some(({ kinds }) => kinds[number]))
        reached.set(site, check);
  }
  const turns = 200 + 4 * Math.max(...traces.map((trace) => trace.turns));

  const numberOf = (node: ts.Node): number =>
    ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node) || ts.isAsExpression(node)
      ? numberOf(node.expression)
      : sites.indexOf(node);
  function sortOf(node: ts.Node): string | undefined {
    const site = numberOf(node);
    const kind = traces.flatMap(({ kinds }) => kinds[site] ?? []).find((it) => it !== "nothing");
    return kind && `${kind} ${traces.map(({ forms }) => forms[site]).findLast(Boolean) ?? ""}`.trim();
  }
  const fieldsOf = (node: ts.Node): Fields =>
    Object.assign({}, ...traces.map(({ fields }) => fields[numberOf(node)]));
  return { entry, work, code, file, reached, sortOf, fieldsOf, turns, subject };
}
