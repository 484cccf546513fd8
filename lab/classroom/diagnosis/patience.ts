// An answer that may never end. Its loop is named after a short while, and it then gets all of its time, once.
import type { Catalog } from "../course/catalog";
import type { Observation, Request, Subject } from "./observe";
import { placeOf, type Line } from "./verdict";

/** On an ordinary laptop, a right answer needs a small part of this for a public case. */
export const SECONDS_OF_SILENCE = 2;

export interface Patience {
  /** Until the loop is named. */
  seconds: number;
  /** Runs the case again, with all of its time. Undefined if that ran out. */
  again(request: Request, loop: Line): Promise<Observation | undefined>;
}

const isStopped = (seen: Observation): boolean => seen.kind === "error" && Boolean(seen.isStopped);

/** After one case has not ended, no other of that exercise is waited for. */
export function patientWith(subject: Subject, { seconds, again }: Patience): Subject {
  const stuck = new Map<string, Observation>();
  return async (request) => {
    const known = stuck.get(request.source.name);
    if (known) return known;
    const first = await subject({ ...request, seconds });
    if (first.kind !== "error" || !first.isStopped) return first;
    const second = await again(request, first.line ?? { line: 0, text: "" });
    if (second && !isStopped(second)) return second;
    stuck.set(request.source.name, first);
    return first;
  };
}

/** Recursion can go round as long as a loop does. */
export function goingRound(loop: Line, exercise: { id: string; catalog: Catalog }): string {
  return `The ${/\b(while|for|do)\b/.test(loop.text) ? "loop" : "code"} on ${placeOf(loop, exercise)}`;
}
