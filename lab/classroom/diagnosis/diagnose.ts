// The public check: says whether an answer is right, and if not, what the student did.
import type { ExerciseEntry } from "../course/catalog";
import { toleranceOf, type Tolerance } from "./compare";
import { departure } from "./departure";
import { examine, type Failure, type Test } from "./examine";
import { FAULT_SENTENCES, likelyCause } from "./explain";
import { fingerprint, sameFingerprint } from "./fingerprint";
import { isGuess, matchingMistakes, sentenceFor } from "./known-mistakes";
import type { Observation, Subject } from "./observe";
import { goingRound } from "./patience";
import { relation, strayNumber } from "./relation";
import { show } from "./show";
import { publicTests, staleCheck, storedProbes, type StoredProbe } from "./stored";
import { codeOf, lineDetail, otherOwner, placeOf, type Verdict } from "./verdict";

function notWritten(entry: ExerciseEntry, functionName: string): Verdict {
  const owner = entry.catalog.defining(functionName);
  const message = `\`${functionName}\` is not written yet.`;
  if (!owner || owner.id === entry.id) return { id: entry.id, status: "not-written", message, details: [] };
  return blocked(entry, owner, { id: owner.id, status: "not-written", message, details: [] });
}

function blocked(entry: ExerciseEntry, earlier: ExerciseEntry, its: Verdict): Verdict {
  const elsewhere = earlier.lesson !== entry.lesson;
  const where = elsewhere ? ` of ${earlier.lesson}.ipynb` : "";
  const state = its.status === "not-written" ? "is unfinished" : "fails its own check";
  const cure = elsewhere ? "Finish it, save that notebook" : "Finish it, run its cell";
  return {
    id: entry.id,
    status: "blocked",
    cause: earlier.id,
    message: `This rests on the exercise \`${earlier.id}\`${where}, which ${state}.`,
    details: [its.message, `${cure}, and run this check again.`],
  };
}

/** A lone number is twice another by chance, so what is said of one must hold for every wrong case. */
function relationOf(
  { observations, right, at }: Failure,
  expected: unknown[],
  tolerance: Tolerance,
): string | undefined {
  const said = (i: number, seen = observations[i]): string | undefined =>
    seen.kind === "result" ? relation(seen.result, expected[i], tolerance) : undefined;
  const isChance =
    typeof expected[at] === "number" && right.some((isRight, i) => !isRight && said(i) !== said(at));
  return isChance ? undefined : said(at);
}

/** Quotes where something arose. A line of another answer is given with this answer's line that led there. */
function quoting(
  entry: ExerciseEntry,
  { line, entered }: Pick<Observation & { kind: "error" }, "line" | "entered">,
  lead = "It arose",
): Pick<Verdict, "details" | "lines"> {
  if (!line) return { details: [] };
  const arose = `${lead} on ${placeOf(line, entry)}: ${codeOf(line)}`;
  if (!otherOwner(line, entry)) return { details: [arose], lines: [line] };
  if (!entered || otherOwner(entered, entry)) return { details: [arose] };
  const reached = `That was reached from ${placeOf(entered, entry)}: ${codeOf(entered)}`;
  return { details: [arose, reached], lines: [entered] };
}

/** Adds the step at which a search that gives a wrong result departs from a right one. */
async function withDeparture(
  verdict: Verdict,
  { entry, source, index, cases }: Test,
  { rows }: StoredProbe,
  { at, difference }: Failure,
  subject: Subject,
): Promise<Verdict> {
  if (!rows || !difference || verdict.mistake) return verdict;
  const seen = await subject({ source, probe: index, input: cases[at].input, withCalls: true });
  if (seen.kind !== "result" || !seen.calls) return verdict;
  const { says, line } = departure(seen.calls, rows[at], seen.result);
  const { details, lines } = quoting(entry, { line }, "That shows");
  return { ...verdict, details: [...verdict.details, says, ...details], lines };
}

export function describe(
  entry: ExerciseEntry,
  { probe, cases }: Test,
  stored: StoredProbe,
  failure: Failure,
): Verdict {
  const seen = failure.observations[failure.at];
  if (seen.kind === "not-written") return notWritten(entry, seen.functionName);
  const { details: quoted, lines } = quoting(entry, seen.kind === "error" ? seen : {});
  if (seen.kind === "error" && seen.beforeCall)
    return { id: entry.id, status: "error", message: seen.message, details: quoted, lines };

  const name = entry.kind === "target" ? `The ${probe.name}` : `\`${probe.name}\``;
  const { about, input } = cases[failure.at];
  if (seen.kind === "error" && seen.isStopped) {
    const { line } = seen;
    const loop = line ? goingRound(line, entry) : "Your code";
    const message = `${loop} was still running when the time was up.`;
    const details = [`${name} did not finish for ${about}. Look for a loop that never ends.`];
    return {
      id: entry.id,
      status: "error",
      message,
      details: [...(line ? [lineDetail(line), ...quoted.slice(1)] : []), ...details],
      lines,
      isEndless: true,
    };
  }
  const lastRight = failure.right.lastIndexOf(true, failure.at);
  const contrast = lastRight >= 0 ? `is right for ${cases[lastRight].about}, but ` : "";
  const expected = stored.expected[failure.at];
  const stray = seen.kind === "result" ? strayNumber(seen.result, expected) : undefined;
  const what = seen.kind === "error" ? "throws" : stray === undefined ? "goes wrong" : `gives ${stray}`;
  const where = `${name} ${contrast}${what} for ${about}.`;
  const verdict: Verdict = { id: entry.id, status: "failed", message: where, details: [] };
  if (entry.kind === "exercise") verdict.example = { input: show(input) };

  let reason = failure.broken;
  if (seen.kind === "error") {
    Object.assign(verdict, { status: "error", lines });
    verdict.details = [seen.message, ...quoted, likelyCause(seen.message) ?? []].flat();
  } else if (failure.difference) {
    verdict.details = [
      relationOf(failure, stored.expected, toleranceOf(probe)) ?? [],
      failure.difference.sentence,
    ].flat();
    if (verdict.example) {
      Object.assign(verdict.example, {
        result: show(seen.result),
        expected: show(expected),
      });
    }
  } else if (seen.fault) {
    reason = FAULT_SENTENCES[seen.fault];
  }

  const matches = matchingMistakes(failure, stored.mistakes, toleranceOf(probe));
  if (matches.length === 1 && reason && isGuess(failure)) verdict.details.unshift(reason);
  if (matches.length === 1) [verdict.mistake, reason] = [matches[0].id, sentenceFor(matches[0], failure)];
  return reason ? { ...verdict, message: reason, details: [where, ...verdict.details] } : verdict;
}

/** Runs the public check of one exercise. Its cases are public, so all of the verdict may be shown. */
export async function diagnose(entry: ExerciseEntry, subject: Subject): Promise<Verdict> {
  const { id } = entry;
  const [tests, stored] = [await publicTests(entry), storedProbes(entry)];
  if (tests.length === 0 || tests.length !== stored.length) throw staleCheck(id);
  const figures: string[] = [];
  for (const [i, test] of tests.entries()) {
    const inputs = fingerprint(test.cases.map(({ input }) => input));
    if (!sameFingerprint(stored[i].inputs, inputs, toleranceOf({}))) throw staleCheck(id);
    const results: unknown[] = [];
    const failure = await examine(test, stored[i].expected, subject, results);
    if (failure) {
      const plain = describe(entry, test, stored[i], failure);
      const verdict = await withDeparture(plain, test, stored[i], failure, subject);
      const passed = new Set(tests.slice(0, i).map(({ probe }) => `\`${probe.name}\``));
      passed.delete(`\`${test.probe.name}\``);
      if (passed.size > 0) verdict.details.push(`Right so far: ${[...passed].join(", ")}.`);
      return verdict;
    }
    if (test.probe.report) figures.push(test.probe.report(results[0], stored[i].expected[0], test.cases[0]));
  }
  const count = tests.reduce((sum, { cases }) => sum + cases.length, 0);
  const message =
    figures.join(" ") || (count === 1 ? "The one case is right." : `All ${count} cases are right.`);
  return { id, status: "passed", message, details: [] };
}

/** Like `diagnose`, but a failure is put down to the first earlier exercise that fails too. */
export async function diagnoseWithCause(entry: ExerciseEntry, subject: Subject): Promise<Verdict> {
  const verdict = await diagnose(entry, subject);
  if (verdict.status !== "failed" && verdict.status !== "error") return verdict;
  return withCause(entry, verdict, (earlier) => diagnose(entry.catalog.exercise(earlier), subject));
}

/** `failed`, or if an exercise that it rests on fails too, the verdict that blames that one. */
export async function withCause(
  entry: ExerciseEntry,
  failed: Verdict,
  verdictOf: (id: string) => Promise<Verdict>,
): Promise<Verdict> {
  for (const earlier of entry.needs) {
    const its = await verdictOf(earlier);
    // An unfinished exercise that this answer had called would have stopped it.
    if (its.status === "failed" || its.status === "error")
      return blocked(entry, entry.catalog.exercise(earlier), its);
  }
  return failed;
}
