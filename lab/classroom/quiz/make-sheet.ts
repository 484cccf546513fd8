// The plan of a quiz, and one student's questions.
import { seededRandom, shuffled } from "../../shared/random";
import type { FoundAnswer } from "../answers/link";
import { type Catalog, type ExerciseEntry, openCatalog } from "../course/catalog";
import { withSubmission } from "../grade/open-submission";
import { readAnswers } from "../grade/read-answers";
import type { Kind } from "../questions/question";
import type { SetQuestion, Slot } from "../records/quiz";
import { digest } from "../records/setup-hash";
import { chooseQuestions } from "./choose";
import { referenceAnswer, withExaminer } from "./examiner";

/** A `symptom` runs the whole model several times, and takes as long to make as the five before it. */
const KINDS_IN_TURN: Kind[] = ["bug", "predict", "expose", "bug", "predict", "symptom", "expose"];
/** The kinds for which it is slow to find that there is no question. */
const SLOW_KINDS: Kind[] = ["expose", "symptom"];

/** What all sheets of a quiz share. */
export interface Setting {
  /** The course's folder. */
  folder: string;
  lessons: number[];
  plan: Slot[];
  seed: string;
  mayShowReference: boolean;
}

export interface Sitter {
  /** Their id in the roster. */
  student: string;
  /** The notebooks of the version that counts, and the exercises that it passed. */
  snapshot?: string;
  passed: string[];
  /** Counts up while their questions are the same as someone else's. */
  attempt: number;
}

export function exercisesIn({ exercises }: Catalog, lessons: number[]): ExerciseEntry[] {
  return exercises.filter(({ kind, lesson }) => kind === "exercise" && lessons.includes(parseInt(lesson)));
}

/** The lessons take turns, and so do the kinds. A sheet on the reference answers shows how much of that can be had. */
export async function makePlan(entries: ExerciseEntry[], count: number, seed: string): Promise<Slot[]> {
  const turnOf = (entry: ExerciseEntry): number =>
    entries.filter((it) => it.lesson === entry.lesson).indexOf(entry);
  const inTurn = shuffled(entries, seededRandom(seed)).sort((a, b) => turnOf(a) - turnOf(b));
  const wishes = Array.from({ length: count }, (_, i) => ({
    kind: i < inTurn.length ? KINDS_IN_TURN[i % KINDS_IN_TURN.length] : "predict",
    lesson: inTurn[i % inTurn.length].lesson,
  }));
  const sources = entries.map((entry) => ({ entry, own: referenceAnswer(entry) }));
  return withExaminer(seed, async (ask) => {
    const plan: Slot[] = [];
    for (const { kind, lesson } of await chooseQuestions(wishes, sources, ask, seededRandom(seed))) {
      const unlikely: string[] = [];
      for (const { entry, own } of SLOW_KINDS.includes(kind) ? sources : [])
        if (entry.lesson === lesson && !(await ask(entry, kind, 0, own))) unlikely.push(entry.id);
      plan.push({ kind, lesson, unlikely });
    }
    return plan;
  });
}

async function answersIn(root: string, entries: ExerciseEntry[]): Promise<Map<string, FoundAnswer>> {
  const lessons = entries.map(({ lesson }) => lesson);
  const { answers } = await withSubmission({ root }, ({ notebooks }) =>
    readAnswers(notebooks, lessons, entries[0].catalog),
  );
  return answers;
}

export async function makeSheet(
  { student, snapshot, passed, attempt }: Sitter,
  { folder, lessons, plan, seed, mayShowReference }: Setting,
): Promise<SetQuestion[]> {
  const entries = exercisesIn(openCatalog(folder), lessons);
  const answers = snapshot === undefined ? undefined : await answersIn(snapshot, entries);
  const sources = entries.flatMap((entry) => {
    const own = passed.includes(entry.id) ? answers?.get(entry.id) : undefined;
    return [...(own ? [{ entry, own }] : []), ...(mayShowReference ? [{ entry }] : [])];
  });
  const ownSeed = digest([seed, student, attempt]);
  const questions = await withExaminer(ownSeed, (ask) =>
    chooseQuestions(plan, sources, ask, seededRandom(ownSeed)),
  );
  return questions.map(({ hidden, ...question }) => question);
}
