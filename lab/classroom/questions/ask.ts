// Makes questions about a passing answer. It needs nothing but the exercise's probes and named mistakes.
import { seededRandom } from "../../shared/random";
import type { ExerciseEntry } from "../course/catalog";
import { bug } from "./bug";
import { expose } from "./expose";
import { withoutComments } from "./listing";
import { plant, type Plant, type Planted } from "./planted";
import { predict } from "./predict";
import type { Kind, Question, Work } from "./question";
import { slipsIn, type Slip } from "./slips";
import { specimenOf, type Specimen } from "./specimen";
import { symptom } from "./symptom";

function rebuild({ id, title, stub }: ExerciseEntry): Question | undefined {
  if (!stub) return undefined;
  return {
    kind: "rebuild",
    exercise: id,
    prompt: `Write your answer to "${title}" again, without looking at it.`,
    code: withoutComments(stub),
    options: [],
    key: "",
    reason: "The exercise's own check judges it.",
  };
}

/** Gives a question of a kind, unless this answer has no good one. The same answer and seed give the same question. */
export function askAbout(
  entry: ExerciseEntry,
  work: Work,
  seed: string,
): (kind: Kind) => Promise<Question | undefined> {
  let studied: Promise<Specimen | undefined> | undefined;
  const planted = new Map<string, Promise<Planted | undefined>>();
  return async (kind) => {
    if (kind === "rebuild") return rebuild(entry);
    const specimen = await (studied ??= specimenOf(entry, work));
    if (!specimen) return undefined;
    const random = seededRandom(seed, entry.id, kind);
    if (kind === "predict") return predict(specimen, random);
    const plantOnce: Plant = (slip: Slip) => {
      if (!planted.has(slip.code)) planted.set(slip.code, plant(specimen, slip));
      return planted.get(slip.code) as ReturnType<Plant>;
    };
    return { bug, expose, symptom }[kind](specimen, slipsIn(specimen), plantOnce, random);
  };
}
