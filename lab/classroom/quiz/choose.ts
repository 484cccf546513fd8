// Chooses a sheet's questions: one for each slot of the plan, and none that gives away another's key.
import { type Random, shuffled } from "../../shared/random";
import type { FoundAnswer } from "../answers/link";
import type { ExerciseEntry } from "../course/catalog";
import type { Kind } from "../questions/question";
import type { Slot } from "../records/quiz";
import { type Ask, type Asked, givesAway } from "./examiner";

/** Code that may be asked about: a student's `own` answer or, without one, the reference's. */
export interface Source {
  entry: ExerciseEntry;
  own?: FoundAnswer;
}

const MAX_PREDICTIONS_ON_AN_EXERCISE = 3;
/** The kinds that take the place of one that can't be had. */
const STAND_INS: Kind[] = ["bug", "predict", "expose"];

/** Two questions on one exercise would show the right and the changed code, unless both only ask for a value. */
function clash(a: Asked, b: Asked): boolean {
  if (a.exercise !== b.exercise) return givesAway(a, b) || givesAway(b, a);
  const areApart = a.code === b.code && a.line !== b.line && a.key !== b.key;
  const isTold = a.prompt.includes(b.key) || b.prompt.includes(a.key);
  return a.kind !== "predict" || b.kind !== "predict" || !areApart || isTold;
}

/**
 * What a slot may take, the best first. Each choice also allows those before it. The mix comes before one's own code,
 * except that an answer which passed is not replaced by the reference's while there is any other way.
 */
const CHOICES = [
  { from: "own", sameKind: true, sameLesson: true },
  { from: "unanswered", sameKind: true, sameLesson: true },
  { from: "own", sameKind: false, sameLesson: true },
  { from: "own", sameKind: true, sameLesson: false },
  { from: "own", sameKind: false, sameLesson: false },
  { from: "any", sameKind: true, sameLesson: true },
  { from: "any", sameKind: false, sameLesson: false },
];
/** A question that has its place gives it up only for one of these first choices. */
const KEEP_THE_MIX = 2;

/** In the order of the course. There are fewer than the plan has if the sources allow no more. */
export async function chooseQuestions(
  plan: Slot[],
  sources: Source[],
  ask: Ask,
  random: Random,
): Promise<Asked[]> {
  const drawn = shuffled(sources, random);
  const answered = new Set(sources.flatMap(({ entry, own }) => (own ? entry.id : [])));
  const chosen = new Map<Slot, Asked>();

  async function* candidates(slot: Slot, choices: typeof CHOICES): AsyncGenerator<Asked> {
    for (const { from, sameKind, sameLesson } of choices) {
      const fitting = drawn.filter(
        ({ entry, own }) =>
          (!sameLesson || entry.lesson === slot.lesson) &&
          (from === "own" ? own : !own && (from === "any" || !answered.has(entry.id))),
      );
      // Making a question takes time, so the exercises that are likeliest to fill the slot come first.
      const isTaken = ({ entry }: Source): boolean =>
        [...chosen.values()].some((it) => it.exercise === entry.id);
      const doubt = (it: Source): number =>
        2 * Number(slot.unlikely?.includes(it.entry.id) ?? 0) + Number(isTaken(it));
      fitting.sort((a, b) => doubt(a) - doubt(b));
      for (const kind of sameKind ? [slot.kind] : STAND_INS)
        for (const source of fitting)
          if (sameKind || kind === "predict" || !isTaken(source)) yield* questionsOn(source, kind);
    }
  }
  async function* questionsOn({ entry, own }: Source, kind: Kind): AsyncGenerator<Asked> {
    for (let round = 0; round < (kind === "predict" ? MAX_PREDICTIONS_ON_AN_EXERCISE : 1); round++) {
      const question = await ask(entry, kind, round, own);
      if (!question) return;
      yield question;
    }
  }

  /** Fills a slot. If one other slot is in the way, that one looks for another question, as in bipartite matching. */
  async function fill(slot: Slot, choices: typeof CHOICES, moved: Set<Slot>): Promise<boolean> {
    for await (const question of candidates(slot, choices)) {
      const inTheWay = [...chosen].filter(([, other]) => clash(question, other));
      if (inTheWay.length === 0) return Boolean(chosen.set(slot, question));
      const [[other, held]] = inTheWay;
      if (inTheWay.length > 1 || moved.has(other)) continue;
      chosen.delete(other);
      chosen.set(slot, question);
      if (await fill(other, choices.slice(0, KEEP_THE_MIX), moved.add(slot).add(other))) return true;
      chosen.delete(slot);
      chosen.set(other, held);
    }
    return false;
  }

  for (const last of CHOICES.keys())
    for (const slot of plan) if (!chosen.has(slot)) await fill(slot, CHOICES.slice(0, last + 1), new Set());
  const placeOf = ({ exercise }: Asked): number =>
    sources[0].entry.catalog.exercises.findIndex(({ id }) => id === exercise);
  return [...chosen.values()].sort((a, b) => placeOf(a) - placeOf(b));
}
