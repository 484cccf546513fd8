import { EOS, type Candidate, type Hypothesis } from "mtlab";
import { extendBeam } from "./extend-beam";

/** Where the search for one sentence's translation stands. */
export interface Beam {
  /** Still growing, best first. */
  live: Candidate[];
  /** Set aside for the final choice, in the order in which they finished. */
  finished: Hypothesis[];
}

/**
 * The beam one token later. `logProbs[i]` belongs to `beam.live[i]`. A hypothesis that ends in `EOS`, or has
 * `maxLength` tokens, is finished and keeps its place among the `beamSize`, so the live part narrows.
 */
export function advanceBeam(beam: Beam, logProbs: Float32Array[], beamSize: number, maxLength: number): Beam {
  // BEGIN SOLUTION
  const candidates = extendBeam(beam.live, logProbs, beamSize - beam.finished.length);
  const hasEnded = ({ tokens }: Hypothesis): boolean => tokens.at(-1) === EOS || tokens.length >= maxLength;
  return {
    live: candidates.filter((candidate) => !hasEnded(candidate)),
    finished: [...beam.finished, ...candidates.filter(hasEnded)],
  };
  // END SOLUTION
}
