import { EOS, UNK, type Hypothesis } from "mtlab";

/** The log-probabilities with `penalty` taken off `UNK`'s. The array that came in stays as it was. */
export function penalizeUnknown(logProbs: Float32Array, penalty: number): Float32Array {
  // BEGIN SOLUTION
  if (penalty === 0) return logProbs;
  const penalized = logProbs.slice();
  penalized[UNK] -= penalty;
  return penalized;
  // END SOLUTION
}

/**
 * The tokens, without `EOS`, of the hypothesis with the highest score / length^lengthPenalty.
 * `EOS` counts toward the length. On a tie the earlier hypothesis wins.
 */
export function bestTranslation(finished: Hypothesis[], lengthPenalty: number): number[] {
  // BEGIN SOLUTION
  const rank = ({ tokens, score }: Hypothesis): number => score / tokens.length ** lengthPenalty;
  const best = finished.reduce((leader, other) => (rank(other) > rank(leader) ? other : leader));
  return best.tokens.filter((token) => token !== EOS);
  // END SOLUTION
}
