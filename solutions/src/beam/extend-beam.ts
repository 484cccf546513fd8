import { largest, type Candidate, type Hypothesis } from "mtlab";

/**
 * The `width` best ways to add one token to any hypothesis of the beam, best first. `logProbs[i]` belongs
 * to `beam[i]`. On a tie the earlier parent wins, then the lower token id.
 */
export function extendBeam(beam: Hypothesis[], logProbs: Float32Array[], width: number): Candidate[] {
  // BEGIN SOLUTION
  const candidates = beam.flatMap(({ tokens, score }, parent) =>
    largest(logProbs[parent], width).map((token) => ({
      parent,
      tokens: [...tokens, token],
      score: score + logProbs[parent][token],
    })),
  );
  return candidates.sort((a, b) => b.score - a.score).slice(0, width);
  // END SOLUTION
}
