import { type BeamOptions, type Decoder } from "mtlab";
import { bestTranslation, penalizeUnknown } from "./penalties";
import { searchBeams } from "./search-beams";

/** Each sentence's best translation under both penalties, without `BOS` or `EOS`. */
export function beamSearch(
  decoder: Decoder,
  { beamSize, lengthPenalty, unkPenalty }: BeamOptions,
): number[][] {
  // BEGIN SOLUTION
  const wary: Decoder = {
    ...decoder,
    step: (tokens) => decoder.step(tokens).map((row) => penalizeUnknown(row, unkPenalty)),
  };
  return searchBeams(wary, beamSize).map((finished) => bestTranslation(finished, lengthPenalty));
  // END SOLUTION
}
