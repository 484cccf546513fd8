// Written by `npm run generate`. Don't edit it.
import type { BeamOptions, Candidate, Decoder, Hypothesis } from "../../toolkit";

export interface Beam {
  /** Still growing, best first. */
  live: Candidate[];
  /** Set aside for the final choice, in the order in which they finished. */
  finished: Hypothesis[];
}

export interface Answers {
  /**
   * The `width` best ways to add one token to any hypothesis of the beam, best first. `logProbs[i]` belongs
   * to `beam[i]`. On a tie the earlier parent wins, then the lower token id.
   */
  extendBeam(beam: Hypothesis[], logProbs: Float32Array[], width: number): Candidate[];
  /**
   * The beam one token later. `logProbs[i]` belongs to `beam.live[i]`. A hypothesis that ends in `EOS`, or has
   * `maxLength` tokens, is finished and keeps its place among the `beamSize`, so the live part narrows.
   */
  advanceBeam(beam: Beam, logProbs: Float32Array[], beamSize: number, maxLength: number): Beam;
  /** Advances each sentence's beam until nothing in it is live. Gives each sentence's finished hypotheses. */
  searchBeams(decoder: Decoder, beamSize: number): Hypothesis[][];
  /** The log-probabilities with `penalty` taken off `UNK`'s. The array that came in stays as it was. */
  penalizeUnknown(logProbs: Float32Array, penalty: number): Float32Array;
  /**
   * The tokens, without `EOS`, of the hypothesis with the highest score / length^lengthPenalty.
   * `EOS` counts toward the length. On a tie the earlier hypothesis wins.
   */
  bestTranslation(finished: Hypothesis[], lengthPenalty: number): number[];
  /** Each sentence's best translation under both penalties, without `BOS` or `EOS`. */
  beamSearch(decoder: Decoder, beamOptions: BeamOptions): number[][];
}
