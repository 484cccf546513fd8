// Finds the long answers that are all but the same as an earlier one. Rarity can't find those once many students
// have them: sixty copies of one answer would look like an idiom.
import { greatest } from "d3-array";
import { isProse } from "./features";

/** What one submission has in one lesson: for each answer, by its id, the hashes of its features. */
export type Answers = Map<string, Int32Array>;

/** The features that a submission has in a copy, each with the index of the first submission that has that answer. */
export type Sources = Map<number, number>;

/** A feature that more have is an idiom. Leaving those out also keeps the work linear in the size of the class. */
export const MOST_HOLDERS = 50;
/** Shorter code, of about fifty tokens, is often the same by chance. */
export const CODE_RUNS = 32;
const CODE_SHARE = 0.85;
const PROSE_RUNS = 20;

/** The features of a part that is compared as a whole. It is all code or all prose. */
type Part = Set<number>;

/** The first submissions to have each version of a part, and which of them have each feature. */
interface Originals {
  parts: Map<number, Int32Array>;
  holders: Map<number, number[]>;
}

/** Each answer's code and prose, and then the whole lesson's, since many short answers make a long one. */
function partsOf(answers: Answers): [string, Part][] {
  const whole = [...answers.values()].flatMap((hashes) => [...hashes]);
  return [...answers, ["whole lesson", whole] as const].flatMap(([id, hashes]): [string, Part][] => [
    [`code ${id}`, new Set(hashes.filter((hash) => hash >= 0 && !isProse(hash)))],
    [`prose ${id}`, new Set(hashes.filter(isProse))],
  ]);
}

function isCopy(part: Part, original: Int32Array = new Int32Array()): boolean {
  const shared = original.filter((hash) => part.has(hash));
  if (shared.some(isProse)) return shared.length >= PROSE_RUNS;
  return shared.length >= Math.max(CODE_RUNS, CODE_SHARE * Math.max(part.size, original.length));
}

/** Tries the published solutions, and then the original that has most of the part's features. */
function sourceOf(part: Part, { parts, holders }: Originals): number | undefined {
  if (isCopy(part, parts.get(0))) return 0;
  const counts = new Map<number, number>();
  for (const hash of part) {
    const some = holders.get(hash) ?? [];
    if (some.length <= MOST_HOLDERS) for (const i of some) counts.set(i, (counts.get(i) ?? 0) + 1);
  }
  const nearest = greatest(counts, ([, count]) => count)?.[0];
  return nearest !== undefined && isCopy(part, parts.get(nearest)) ? nearest : undefined;
}

/** The sources of each submission's copies. `submissions[0]` is the published solutions. */
export function findCopies(submissions: Answers[]): Sources[] {
  const byPart = new Map<string, Originals>();
  return submissions.map((answers, i) => {
    const sources: Sources = new Map();
    for (const [name, part] of partsOf(answers)) {
      if (part.size < PROSE_RUNS) continue;
      const originals: Originals = byPart.get(name) ?? { parts: new Map(), holders: new Map() };
      byPart.set(name, originals);
      const source = sourceOf(part, originals);
      if (source === undefined) {
        originals.parts.set(i, Int32Array.from(part));
        for (const hash of part) if (!originals.holders.get(hash)?.push(i)) originals.holders.set(hash, [i]);
      } else {
        for (const hash of originals.parts.get(source) ?? [])
          if (part.has(hash) && !sources.has(hash)) sources.set(hash, source);
      }
    }
    return sources;
  });
}
