// Help for a failed answer: finds the line of a mistake that nobody listed, by editing and running a copy.
// It needs no reference code. It says where the slip lies and of what kind it is, and never what the repair is.
import { host } from "../../shared/host";
import type { ExerciseEntry } from "../course/catalog";
import { difference, toleranceOf } from "../diagnosis/compare";
import { HAS_STOPPED } from "../diagnosis/departure";
import { diagnose } from "../diagnosis/diagnose";
import { examine } from "../diagnosis/examine";
import {
  isGuess,
  mistakeAmongOthers,
  saysLittle,
  sentenceFor,
  type KnownMistake,
} from "../diagnosis/known-mistakes";
import { leavesOf } from "../diagnosis/relation";
import { publicTests, storedProbes } from "../diagnosis/stored";
import { lineDetail, quotes, type Line, type Verdict } from "../diagnosis/verdict";
import {
  bypassedBy,
  endsOfLoop,
  firstFault,
  guiltyBranch,
  operatorOnTensor,
  refusingOperation,
  STILL_RUNNING,
  unusedName,
  type Finding,
} from "./clues";
import type { Edit } from "./code";
import { copyOf, type Copy, type Workshop } from "./copy";
import { materialsOf } from "./materials";
import { meaningFor } from "./operations";
import {
  attempt,
  isOnLinesOf,
  listedMistake,
  searchRepairs,
  type Attempt,
  type Check,
  type Lead,
  type Search,
} from "./search";
import { INDEX_AS_ARGUMENT, trapsIn } from "./traps";
import type { Trace } from "./trace";
import { ENDLESS } from "./trial";

/** With the request that is under way by then, help takes less than 3 s. */
const SECONDS = 2.5;
const STEPS = { first: 5_000_000, least: 100_000 };
const MAX_LINES = 2;
/** The cost of an edit up to which people often make the slip that it undoes. */
const LIKELY = 2;

type Pointer = (edit: Edit, effect: string) => Finding;

const isRemoval = ({ slip }: Edit): boolean => slip.endsWith("one too many");

const named = ({ id, says }: KnownMistake): Finding => ({ says, lines: [], mistake: id });

/** Copies run on another backend, whose last digits differ. */
function isAlike(...verdicts: Verdict[]): boolean {
  const NUMBER = /-?\d[\d.]*(?:e[-+]\d+)?/g;
  // Given nonsense, one backend throws where another gives NaN.
  const isNonsense = ({ status, example }: Verdict): boolean =>
    status === "error" || /NaN/.test(example?.result ?? "");
  if (verdicts.every(isNonsense) && verdicts[0].example?.input === verdicts[1].example?.input) return true;
  const [a, b] = verdicts.map(({ status, example }) => [status, example?.input, example?.result].join());
  const [one, other] = [a, b].map((text) => text.match(NUMBER)?.map(Number));
  const [form, otherForm] = [a, b].map((text) => text.replace(NUMBER, "").replace(/\s/g, ""));
  return form === otherForm && !difference(one, other, { absolute: 0.01, relative: 0.01 });
}

/** A copy that fails as the answer did. It leaves out the statements that may be experiments, if it can. */
async function faithfulCopy(
  entry: ExerciseEntry,
  verdict: Verdict,
  workshop: Workshop,
): Promise<Copy | undefined> {
  const { answer } = workshop;
  // An answer that never ended has no example, and nothing to compare with.
  const hangs = !verdict.example;
  const needed = answer.cells.filter(({ seconds }) => !seconds);
  for (const cells of needed.length < answer.cells.length && !hangs
    ? [needed, answer.cells]
    : [answer.cells]) {
    const copy = copyOf(
      { ...workshop, answer: { ...answer, cells } },
      SECONDS,
      hangs ? STEPS.least : STEPS.first,
    );
    const traces: Trace[] = [];
    const its = await diagnose(entry, copy.subject([], traces));
    if (hangs ? !its.details.includes(ENDLESS) : !isAlike(its, verdict)) continue;
    if (!hangs) copy.steps = Math.max(STEPS.least, ...traces.map(({ steps }) => 10 * steps));
    return copy;
  }
  return undefined;
}

/** The cures of the traps that are certain, or else of those that change what the answer does, alone or together, and spoil no case. */
async function trapsThatMatter(copy: Copy, { check, made, failure, traces }: Attempt): Promise<Edit[]> {
  const isNew = ({ at }: Edit): boolean => made.every((it) => it.at[0] !== at[0]);
  const { certain, sure } = trapsIn(copy.code, materialsOf(copy.code, traces, []));
  if (certain.some(isNew)) return certain.filter(isNew);
  const traps = sure.filter(isNew);
  async function outcome(cures: Edit[]): Promise<string | undefined> {
    const after = await examine(check, check.expected, copy.subject([...made, ...cures]));
    if (after?.right.some((isRight, i) => failure.right[i] && !isRight && i !== after.at)) return undefined;
    if (
      after?.observations.some(
        ({ kind }, i) => kind === "error" && failure.observations[i]?.kind === "result",
      )
    )
      return undefined;
    return JSON.stringify(
      after?.observations.map((seen) => (seen.kind === "result" ? leavesOf(seen) : "error")) ?? "passes",
    );
  }
  if (traps.length === 0) return [];
  const [none, all, matter] = [await outcome([]), await outcome(traps), [] as Edit[]];
  for (const trap of traps) {
    const alone = await outcome([trap]);
    if (alone && (alone !== none || (all && all !== (await outcome(traps.filter((it) => it !== trap))))))
      matter.push(trap);
  }
  return matter;
}

/** What one of two edits does by itself, which is the only evidence that its line has a fault of its own. */
async function byItself(
  copy: Copy,
  { check, made, failure }: Attempt,
  edit: Edit,
): Promise<{ edit: Edit; helps: boolean; leaves?: KnownMistake }> {
  const after = (await attempt(copy, check, [...made, edit]).catch(() => undefined))?.failure;
  if (!after) return { edit, helps: false };
  const leaves = isGuess(after) ? undefined : listedMistake(check, after);
  const putsRight = after.right.some((isRight, i) => isRight && !failure.right[i]);
  const endsError =
    failure.observations[failure.at].kind === "error" && after.observations[failure.at]?.kind === "result";
  return { edit, leaves, helps: putsRight || endsError || leaves !== undefined };
}

/**
 * Two edits that mend an answer don't show that it has two slips: one may take a faulty step out, and the other put
 * a right one in elsewhere. So a second line, and the mistake on it, are given only if its edit helps by itself or is
 * a likely slip that makes up for nothing.
 */
async function explainPair(copy: Copy, failed: Attempt, pair: Edit[], pointAt: Pointer): Promise<Finding[]> {
  const both = [await byItself(copy, failed, pair[0]), await byItself(copy, failed, pair[1])];
  const [first, second] = both[1].helps && !both[0].helps ? both.toReversed() : both;
  const { name } = failed.check.probe;
  if (isOnLinesOf(copy.code, second.edit, first.edit))
    return [pointAt(first.edit, `With two small changes there, \`${name}\` is right.`)];
  const makesUp = isRemoval(first.edit) || (second.edit.cost > LIKELY && !first.leaves);
  if (!second.helps && makesUp)
    return [pointAt(first.edit, `With a small change there, and one more, \`${name}\` is right.`)];
  return [
    ...[first, second].flatMap(({ leaves }) => (leaves ? named(leaves) : [])),
    pointAt(first.edit, ""),
    pointAt(second.edit, `With a small change on each of the two lines, \`${name}\` is right.`),
  ];
}

/** What an edit that doesn't mend the answer still shows. */
function explainLeads(leads: Lead[], pointAt: Pointer): Finding[] {
  // Such an edit may only fit a case by chance, so nothing is said of its kind.
  const helping = leads.find(({ edit, score }) => score >= (/constant/.test(edit.slip) ? 2 : 1));
  const says = "A small change on LINE puts more cases right, though not all.";
  if (helping) return [{ says, lines: pointAt(helping.edit, "").lines }];
  // An edit that leaves a known mistake may have made it. A swap adds and removes nothing, so it seldom has.
  const left = new Set(leads.flatMap(({ leaves }) => leaves?.id ?? []));
  const swap = leads.find(
    ({ leaves, edit, score }) => leaves && score > 0 && /other's place/.test(edit.slip),
  );
  return swap?.leaves && left.size === 1
    ? [
        pointAt(
          swap.edit,
          `With a small change there, it would do exactly what this mistake does: ${swap.leaves.says}`,
        ),
      ]
    : [];
}

/** Adds what can be found about one probe's failure. Gives the edits that mend it, if there are any. */
async function explain(search: Search, failed: Attempt, findings: Finding[]): Promise<Edit[] | undefined> {
  const { copy } = search;
  const { check, failure, traces } = failed;
  const materials = materialsOf(copy.code, traces, []);
  const linesOf = (edit: Edit): Line[] =>
    [bypassedBy(copy.code, edit) ?? [], edit.at].flat().map(copy.code.lineOf);
  const pointAt: Pointer = (edit, effect) => {
    const slip = /^[a-z]/.test(edit.slip) ? `: ${edit.slip}.` : `. ${edit.slip}`;
    const says = [`Look at LINE${slip}`, meaningFor(edit, materials), effect].filter(Boolean).join(" ");
    return { says, lines: linesOf(edit) };
  };
  const listed = listedMistake(check, failure);
  const isNamed = listed && !isGuess(failure);
  if (isNamed) findings.push(named(listed));
  // The line that throws is often not the one at fault, so that one is looked for also when the mistake has a name.
  if (isNamed && failure.observations[failure.at].kind !== "error") return undefined;
  const guess = listed && !isNamed ? [{ ...named(listed), says: sentenceFor(listed, failure) }] : [];
  const besideRepair = saysLittle(failure) ? [] : guess;

  const fault = [(await firstFault(copy, failed)) ?? []].flat();
  const { repairs, leads } = await searchRepairs(search, failed);
  const [best, ...rivals] = repairs;
  if (best?.length === 1) {
    const effect = `With one small change there, \`${check.probe.name}\` is right.`;
    const rival = rivals.map(([edit]) => ({
      says: "A change on LINE would do as well.",
      lines: linesOf(edit),
    }));
    findings.push(pointAt(best[0], effect), ...rival, ...besideRepair, ...fault);
    return best;
  }
  if (isNamed) return undefined;
  if (best) {
    findings.push(...(await explainPair(copy, failed, best, pointAt)), ...besideRepair);
    return best;
  }
  const partly = !listed && mistakeAmongOthers(failure, check.mistakes, toleranceOf(check.probe));
  if (partly)
    findings.push({
      ...named(partly),
      says: `On some cases, but not on all, it does what this mistake does: ${partly.says}`,
    });
  findings.push(...guess, ...fault);
  // Of an error, the line that threw says more than an edit that merely avoids it.
  if (failure.difference) findings.push(...explainLeads(leads, pointAt));
  const operator = failed.made.length === 0 ? operatorOnTensor(copy.code) : undefined;
  findings.push(...[operator ?? [], refusingOperation(copy.code, failed, materials) ?? []].flat());
  if (findings.length === 0)
    findings.push(...[guiltyBranch(copy.code, failed) ?? [], unusedName(copy.code, failed) ?? []].flat());
  return undefined;
}

/** Goes through the probes, since each function of an exercise may have a mistake of its own. */
async function investigate(
  entry: ExerciseEntry,
  verdict: Verdict,
  workshop: Workshop,
  findings: Finding[],
): Promise<void> {
  const functions = entry.needs.flatMap((id) => entry.catalog.exercise(id).functions);
  const answer = { ...workshop.answer, uses: [...new Set([...workshop.answer.uses, ...functions])] };
  const copy = await faithfulCopy(entry, verdict, { ...workshop, answer });
  if (!copy) return;
  const stored = storedProbes(entry);
  const search: Search = { copy, functions, passing: [] };
  const [made, suspect] = [[] as Edit[], new Set<string>()];
  for (const test of await publicTests(entry)) {
    const check: Check = { ...test, ...stored[test.index] };
    let failed = await attempt(copy, check, [...made]);
    const ran = failed?.traces.flatMap(({ kinds }) => Object.keys(kinds)) ?? [];
    // A function that calls one with an unmended mistake tells nothing new.
    if (ran.some((site) => suspect.has(site)) || failed?.failure.observations.at(-1)?.kind === "not-written")
      continue;
    const cures = failed ? await trapsThatMatter(copy, failed) : [];
    if (failed && cures.length > 0) {
      findings.push(
        ...cures.map(({ slip, at }) => ({ says: `Look at LINE. ${slip}`, lines: at.map(copy.code.lineOf) })),
      );
      made.push(...cures);
      if (cures.some(({ slip }) => slip === INDEX_AS_ARGUMENT)) return;
      failed = await attempt(copy, check, [...made]);
      // The code around a cure was written for numbers, and may now fail because it gets a tensor.
      if (failed && cures.some(({ slip }) => /work on tensors/.test(slip))) return;
    }
    const mended = failed ? await explain(search, failed, findings) : [];
    made.push(...(mended ?? []));
    if (mended) search.passing.push(check);
    else for (const site of ran) suspect.add(site);
  }
  const [lastStep] = verdict.details.some((it) => it.endsWith(HAS_STOPPED)) ? (verdict.lines ?? []) : [];
  if (lastStep && findings.length === 0) findings.push(...[endsOfLoop(copy.code, lastStep) ?? []].flat());
}

/** The verdict with the findings in front. Together they quote two lines at most. */
function withFindings(verdict: Verdict, findings: Finding[]): Verdict {
  const [lines, sentences] = [[] as Line[], [] as string[]];
  const isNew = (line: Line, i = 0, all: Line[] = []): boolean =>
    ![...lines, ...all.slice(0, i)].some(
      (it) => it.line === line.line && it.text.trim() === line.text.trim(),
    );
  const asides = findings.filter((it) => !it.mistake && it.lines.length === 0);
  for (const { says, lines: own } of findings.filter((it) => !asides.includes(it))) {
    const added = own.filter(isNew).slice(0, MAX_LINES - lines.length);
    if (sentences.includes(says) || (own.length > 0 && added.length === 0)) continue;
    const numbers = `line${added.length > 1 ? "s" : ""} ${added.map(({ line }) => line).join(" and ")}`;
    sentences.push(says.replace("LINE", numbers), ...added.map((it) => lineDetail(it)));
    lines.push(...added);
  }
  const remarks = asides.map(({ says }) => says);
  if (sentences.length === 0) return { ...verdict, details: [...verdict.details, ...remarks] };
  const mistake = findings.find((it) => it.mistake)?.mistake;
  // Where a run departs from a right one is worth less than a line at which a change helps.
  const thrown = verdict.lines?.[0];
  const keepsThrown = thrown && isNew(thrown) && lines.length < (verdict.status === "error" ? MAX_LINES : 1);
  const earlier = [...(verdict.mistake ? [] : [verdict.message]), ...verdict.details].filter(
    (it) => keepsThrown || !thrown || !quotes(it, thrown),
  );
  const [message, ...details] = [...sentences, ...earlier, ...remarks];
  return { ...verdict, message, details, mistake, lines: keepsThrown ? [...lines, thrown] : lines };
}

/** A failed verdict, with whatever more can be found in the time. What was found before a crash still counts. */
export async function locate(entry: ExerciseEntry, verdict: Verdict, workshop: Workshop): Promise<Verdict> {
  const findings: Finding[] = [];
  try {
    await investigate(entry, verdict, workshop, findings);
  } catch (error) {
    // Help is an extra. Whatever an answer's code does to it, the verdict stands.
    if ((error as Error | null)?.name === "Interrupted") throw error;
    if (host.env.MTLAB_DEBUG) console.error(error);
  }
  return withFindings(
    verdict,
    findings.filter(({ says }) => !verdict.isEndless || says !== STILL_RUNNING),
  );
}
