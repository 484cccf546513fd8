// What to ask about next, and how firm each idea is. An idea is an exercise. FSRS, the Free Spaced Repetition
// Scheduler, estimates from the reviews how long it will be remembered.
import { type Card, createEmptyCard, fsrs, Rating } from "ts-fsrs";
import { seededRandom, shuffled } from "../../shared/random";
import { type Kind, KINDS } from "../questions/question";
import type { Review } from "./history";

/** Practice comes once a day, so there are no steps of minutes. */
const scheduler = fsrs({ enable_short_term: false });
const RATINGS = { right: Rating.Good, late: Rating.Hard, wrong: Rating.Again } as const;

/** An idea is firm if it would keep for so many days, and the chance of recalling it today is this high. */
const FIRM = { days: 7, recall: 0.85 };

export type Strength = "firm" | "growing" | "shaky" | "new";

/** The student's own date, such as `2027-01-31`. */
export function dayOf(now: Date): string {
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** A day's questions on one idea count once, by the worst of them, since each gives away the next. */
function cardOf(exercise: string, reviews: Review[]): Card | undefined {
  const own = reviews.filter((review) => review.exercise === exercise);
  let card: Card | undefined;
  for (const day of [...new Set(own.map((review) => review.day))].sort()) {
    const ratings = own.filter((review) => review.day === day).map(({ result }) => RATINGS[result]);
    card = scheduler.next(card ?? createEmptyCard(day), day, Math.min(...ratings)).card;
  }
  return card;
}

export function strengthOf(exercise: string, reviews: Review[], day: string): Strength {
  const card = cardOf(exercise, reviews);
  if (!card?.last_review) return "new";
  const lastDay = card.last_review.toISOString().slice(0, 10);
  if (reviews.some((it) => it.exercise === exercise && it.day === lastDay && it.result === "wrong"))
    return "shaky";
  const recall = scheduler.get_retrievability(card, day, false);
  return card.stability >= FIRM.days && recall >= FIRM.recall ? "firm" : "growing";
}

/**
 * Every exercise with its kinds of question, the best to ask now first. Ideas not yet asked today come first: those that
 * are due, then new ones, then those that will be due soonest. The kinds take turns.
 */
export function candidates(
  exercises: string[],
  reviews: Review[],
  day: string,
): { exercise: string; kinds: Kind[] }[] {
  const today = reviews.filter((review) => review.day === day);
  const random = seededRandom("practice", day, today.length);
  const asked = (exercise: string): number => today.filter((it) => it.exercise === exercise).length;
  const count = (some: Review[], kind: Kind): number => some.filter((it) => it.kind === kind).length;
  const dueOf = (exercise: string): number => cardOf(exercise, reviews)?.due.getTime() ?? Date.parse(day) + 1;
  const due = new Map(exercises.map((exercise) => [exercise, dueOf(exercise)]));

  return shuffled(exercises, random)
    .sort((a, b) => asked(a) - asked(b) || Number(due.get(a)) - Number(due.get(b)))
    .map((exercise) => {
      const past = reviews.filter((review) => review.exercise === exercise);
      // Writing a function again takes longest, and shows little if its code was on the page a minute ago.
      const mayRebuild = count(today, "rebuild") + asked(exercise) === 0;
      const kinds = shuffled(KINDS, random)
        .filter((kind) => kind !== "rebuild" || mayRebuild)
        .sort((a, b) => count(today, a) - count(today, b) || count(past, a) - count(past, b));
      return { exercise, kinds };
    });
}
