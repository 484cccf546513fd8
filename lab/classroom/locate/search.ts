// Searches for one or two small edits that make an answer pass a probe. Each is first tried on the smallest
// case that fails, which rules out nearly all. Those that come closer are the leads for a second edit.
import { dequal } from "dequal";
import { difference, toleranceOf } from "../diagnosis/compare";
import { examine, runCase, type Failure, type Test } from "../diagnosis/examine";
import { fingerprint, sameFingerprint } from "../diagnosis/fingerprint";
import { matchingMistakes, type KnownMistake } from "../diagnosis/known-mistakes";
import type { Observation } from "../diagnosis/observe";
import { leavesOf, relation } from "../diagnosis/relation";
import type { StoredProbe } from "../diagnosis/stored";
import type { Code, Edit } from "./code";
import type { Copy } from "./copy";
import { editsOf } from "./edits";
import { materialsOf } from "./materials";
import type { Trace } from "./trace";

/** Kept back from the search for a second edit, for the exercise's other functions. */
const LEAST_SECONDS = 0.4;
const BATCH = 40;
const LEADS = 5;
/** Once a repair is found, others on other lines count if they are nearly as likely and are found soon. */
const RIVALS = { cost: 1, seconds: 0.5 };

export type Check = Test & StoredProbe;

/** How the answer, with some edits made, fails one probe. */
export interface Attempt {
  check: Check;
  made: Edit[];
  failure: Failure;
  /** One for each case. */
  traces: Trace[];
}

export interface Search {
  copy: Copy;
  /** Other exercises' functions that an edit may call. */
  functions: string[];
  /** The probes that pass, and that a repair must not break. */
  passing: Check[];
}

export interface Lead {
  edit: Edit;
  /** From 0 to 1 for a wrong result on the screened case, and 1 more for each case that it puts right. */
  score: number;
  /** The listed mistake that is left. */
  leaves?: KnownMistake;
}

/** Undefined if the answer passes with these edits. */
export async function attempt(copy: Copy, check: Check, made: Edit[]): Promise<Attempt | undefined> {
  const traces: Trace[] = [];
  const failure = await examine(check, check.expected, copy.subject(made, traces));
  if (!failure) return undefined;
  // A verdict is about the case that breaks a property. The smallest that is wrong shows fewer mistakes at once.
  const at = failure.right.indexOf(false);
  const seen = failure.observations[at];
  const differs =
    seen.kind === "result"
      ? difference(seen.result, check.expected[at], toleranceOf(check.probe))
      : undefined;
  return {
    check,
    made,
    failure: { ...failure, at, difference: differs },
    traces: traces.slice(0, check.cases.length),
  };
}

export function listedMistake({ mistakes, probe }: Check, failure: Failure): KnownMistake | undefined {
  const matches = matchingMistakes(failure, mistakes, toleranceOf(probe));
  return matches.length === 1 ? matches[0] : undefined;
}

/** Whether `edit` touches no line but those that `other` does. */
export function isOnLinesOf({ lineOf }: Code, edit: Edit, other: Edit): boolean {
  return edit.at.every((node) => other.at.some((it) => dequal(lineOf(it), lineOf(node))));
}

function isRight({ expected, probe }: Check, at: number, seen: Observation): boolean {
  return seen.kind === "result" && !seen.fault && !difference(seen.result, expected[at], toleranceOf(probe));
}

function closeness({ expected, probe }: Check, at: number, seen: Observation): number {
  if (seen.kind !== "result") return 0;
  const [got, wanted] = [new Map(leavesOf(seen.result)), leavesOf(expected[at])];
  const credits = wanted.map(([path, leaf]): number => {
    const error = Math.abs((got.get(path) as number) / (leaf as number) - 1);
    return !got.has(path) ? 0 : got.get(path) === leaf || error < 1e-3 ? 1 : 0.1 + (0.1 / (1 + error) || 0);
  });
  const share = credits.reduce((sum, credit) => sum + credit, 0) / Math.max(1, got.size, wanted.length);
  const isRelated = /times|sign|plus|minus|values|one/.test(
    relation(seen.result, expected[at], toleranceOf(probe)) ?? "",
  );
  return 0.1 + 0.8 * Math.max(share, isRelated ? 0.7 : 0);
}

/** Tries single edits on top of those made, until one passes or `seconds` have gone. */
async function sweep(
  { copy, functions, passing }: Search,
  { check, made, failure, traces }: Attempt,
  seconds: number,
) {
  const { at, observations, right } = failure;
  const before = observations[at];
  const isPlain = before.kind === "error" || Boolean(failure.difference);
  // A broken property shows on other inputs, so it may lie in any code.
  const ran = isPlain || (before.kind === "result" && before.fault) ? [traces[at]] : traces;
  const steps = Math.min(copy.steps, 10 * traces[at].steps + 10_000);
  let end = copy.secondsLeft() - seconds;
  const isFree = ({ changes }: Edit): boolean =>
    changes.every(([node]) => made.every((it) => it.changes.every(([taken]) => taken !== node)));
  const hasTime = (): boolean => copy.secondsLeft() > end;
  const [repairs, leads, met] = [[] as Edit[], [] as Lead[], new Set([JSON.stringify(leavesOf(before))])];
  const start = closeness(check, at, before);

  async function follow(edit: Edit, seen: Observation): Promise<void> {
    const subject = copy.subject([...made, edit]);
    let score = 0;
    if (isRight(check, at, seen)) {
      // The cases that were right come first: to break one rules the edit out.
      const order = [...check.cases.keys()]
        .filter((i) => i !== at)
        .sort((a, b) => Number(right[b]) - Number(right[a]));
      let misses = 0;
      for (const i of order) {
        if (isRight(check, i, await runCase(check, check.cases[i], subject))) score += Number(!right[i]);
        else if (right[i]) return;
        else if (++misses > 1) break;
      }
      if (misses === 0) {
        for (const it of [check, ...passing]) if (await examine(it, it.expected, subject)) return;
        return void repairs.push(edit);
      }
      score++;
    } else {
      const outcome = JSON.stringify(leavesOf(seen));
      if (seen.kind !== "result" || met.has(outcome)) return;
      met.add(outcome);
      score = closeness(check, at, seen) - start;
    }
    const print = fingerprint((seen as { result: unknown }).result);
    const mayBeListed = check.mistakes.some(
      ({ marks: { [at]: mark } }) =>
        mark && "result" in mark && sameFingerprint(mark.result, print, toleranceOf(check.probe)),
    );
    const after = mayBeListed && (await examine(check, check.expected, subject));
    const leaves = after ? listedMistake(check, after) : undefined;
    leads.push({ edit, score, leaves });
    // With cases put right and only a listed mistake left, the time is better spent on the second edit.
    if (leaves && score >= 1 && made.length === 0) end = Math.max(end, copy.secondsLeft() - RIVALS.seconds);
  }

  const linesOf = (edit: Edit): string[] => edit.at.map((node) => copy.code.lineOf(node).text);
  const isWorthTrying = (edit: Edit): boolean => {
    if (repairs.length === 0) return isFree(edit);
    const found = new Set(repairs.flatMap(linesOf));
    return (
      found.size < 2 &&
      edit.cost <= repairs[0].cost + RIVALS.cost &&
      !linesOf(edit).some((line) => found.has(line)) &&
      isFree(edit)
    );
  };

  async function tryAll(edits: Edit[]): Promise<void> {
    for (let queue = edits.filter(isWorthTrying); queue.length > 0 && hasTime();) {
      const [batch, known] = [queue.slice(0, BATCH), repairs.length];
      const seen = await copy.screen(
        batch.map((edit) => [...made, edit]),
        check,
        at,
        { steps, resultOnly: isPlain },
      );
      for (const [i, observation] of seen.entries())
        if (hasTime() && isWorthTrying(batch[i])) await follow(batch[i], observation);
      queue = queue.slice(seen.length);
      if (repairs.length === known) continue;
      end = Math.max(end, copy.secondsLeft() - RIVALS.seconds);
      queue = queue.filter(isWorthTrying);
    }
  }

  try {
    for (const edits of editsOf(copy.code, materialsOf(copy.code, traces, functions), ran, hasTime))
      await tryAll(edits);
  } catch (error) {
    if ((error as Error).name !== "OutOfTime") throw error;
  }
  const merit = ({ edit, score, leaves }: Lead): number => score + (leaves ? 0.5 : 0) - 0.05 * edit.cost;
  return { repairs, leads: leads.sort((a, b) => merit(b) - merit(a)) };
}

/** `repairs` are alternatives, each of one edit or two. Without any, `leads` are the edits that came closest. */
export async function searchRepairs(
  search: Search,
  from: Attempt,
): Promise<{ repairs: Edit[][]; leads: Lead[] }> {
  const { copy } = search;
  const { repairs, leads } = await sweep(search, from, 0.7 * copy.secondsLeft());
  if (repairs.length > 0) return { repairs: repairs.map((edit) => [edit]), leads };
  try {
    for (const { edit } of leads.slice(0, LEADS)) {
      if (copy.secondsLeft() < LEAST_SECONDS) break;
      const next = await attempt(copy, from.check, [...from.made, edit]);
      const seconds = next ? (await sweep(search, next, 0.4 * copy.secondsLeft())).repairs : [];
      // If one line can be mended by itself, no other is to blame.
      const second = seconds.find((it) => isOnLinesOf(copy.code, it, edit)) ?? seconds[0];
      if (second) return { repairs: [[edit, second]], leads };
    }
  } catch (error) {
    if ((error as Error).name !== "OutOfTime") throw error;
  }
  return { repairs: [], leads };
}
