// Recognizes a known mistake by what it computes. A wrong name is worse than none, so an answer must
// behave like the mistake on every case of a probe, and like no other mistake.
import type { Tolerance } from "./compare";
import type { Failure } from "./examine";
import { fingerprint, sameFingerprint, type Fingerprint } from "./fingerprint";
import type { Observation } from "./observe";
import { leavesOf } from "./relation";

/** What an answer did on one case. `leaked` counts tensors, and an older build did not store it. */
type Mark = { result: Fingerprint; fault?: string; leaked?: number; right?: true } | { error: string };

/** How an answer fails one probe. */
export interface Behaviour {
  marks: Mark[];
  /** For an answer that is right on every case, the property that gives it away. */
  broken?: string;
}

export interface KnownMistake extends Behaviour {
  id: string;
  says: string;
}

export function behaviourOf({ observations, right, difference, at, broken }: Failure): Behaviour {
  const marks = observations.map((seen, i): Mark => {
    if (seen.kind !== "result") return { error: seen.kind === "error" ? seen.message : "not written" };
    const { result, fault, leaked } = seen;
    return { result: fingerprint(result), fault, right: right[i] || undefined, ...(leaked && { leaked }) };
  });
  const onlyAProperty = !difference && right.every((ok, i) => ok || i === at);
  return { marks, broken: onlyAProperty ? broken : undefined };
}

function behavesLike(answer: Behaviour, known: Behaviour, tolerance: Tolerance): boolean {
  // Two spellings of one mistake may throw in different words. Wrong results that agree are evidence enough.
  const hasWrongResult = known.marks.some(
    (mark) => "result" in mark && !mark.right && mark.fault !== "leaked",
  );
  const agrees = (mark: Mark, i: number): boolean => {
    const own = answer.marks[i];
    if ("error" in mark) return "error" in own && (hasWrongResult || own.error === mark.error);
    if ("error" in own || own.fault !== mark.fault) return false;
    // Any leak leaves the results right. Only the number of tensors tells one from another.
    const leaksAlike = hasWrongResult || own.leaked === (mark.leaked ?? own.leaked);
    return leaksAlike && sameFingerprint(mark.result, own.result, tolerance);
  };
  return (
    answer.broken === known.broken && answer.marks.length === known.marks.length && known.marks.every(agrees)
  );
}

/** Every known mistake that the failure looks like. */
export function matchingMistakes(
  failure: Failure,
  known: KnownMistake[],
  tolerance: Tolerance,
): KnownMistake[] {
  const behaviour = behaviourOf(failure);
  const matches = known.filter((mistake) => behavesLike(behaviour, mistake, tolerance));
  return matches.filter(({ id }, i) => matches.findIndex((other) => other.id === id) === i);
}

/** Many mistakes make every result NaN, or the same. */
export function saysLittle({ observations, right }: Failure): boolean {
  const results = observations.flatMap((seen) =>
    seen.kind === "result" ? [leavesOf(seen.result).map(([, leaf]) => leaf)] : [],
  );
  const isAllNaN = !right.includes(true) && results.every((leaves) => leaves.some(Number.isNaN));
  return results.length > 1 && (isAllNaN || new Set(results.flat()).size <= 1);
}

/** Only wrong results and broken properties identify a mistake. Many give the same error, NaN or changed input. */
export function isGuess(failure: Failure): boolean {
  const { observations, right, difference, broken } = failure;
  if (broken && !difference) return false;
  const isTelling = (seen: Observation, i: number): boolean =>
    seen.kind === "result" &&
    !right[i] &&
    (!seen.fault || Boolean(difference)) &&
    !leavesOf(seen.result).some(([, leaf]) => Number.isNaN(leaf));
  return saysLittle(failure) || !observations.some(isTelling);
}

/** The mistake's sentence, said as firmly as the failure allows. */
export const sentenceFor = ({ says }: KnownMistake, failure: Failure): string =>
  isGuess(failure) ? `A common cause, which may not be yours: ${says}` : says;

/**
 * The known mistake in an answer that has another too, which spoils only some cases, or only its inputs.
 * Wrong results can agree by chance, unless they are fractions or agree on every case.
 */
export function mistakeAmongOthers(
  failure: Failure,
  known: KnownMistake[],
  tolerance: Tolerance,
): KnownMistake | undefined {
  const { marks: own } = behaviourOf(failure);
  const hasFractions = failure.observations.map((seen) =>
    leavesOf(seen).some(([, leaf]) => Math.abs((leaf as number) % 1) > 0),
  );
  const matches = known.filter(({ marks }) => {
    const wrong = marks.flatMap((mark, i) => ("result" in mark && !mark.right && !mark.fault ? i : []));
    const agreeing = [...marks.keys()].filter((i) => {
      const [a, b] = [marks[i], own[i] ?? {}];
      return "result" in a && "result" in b && sameFingerprint(a.result, b.result, tolerance);
    });
    const evidence = wrong.filter(
      (i) => agreeing.includes(i) && (hasFractions[i] || agreeing.length === marks.length),
    );
    return evidence.length >= 2;
  });
  return new Set(matches.map(({ id }) => id)).size === 1 ? matches[0] : undefined;
}
