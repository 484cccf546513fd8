import { largest, type Decoder } from "mtlab";
import { generate } from "./generate";

/** Always takes the likeliest next token; on a tie, the one with the lowest id. */
export function greedySearch(decoder: Decoder): number[][] {
  // BEGIN SOLUTION
  return generate(decoder, (logProbs) => largest(logProbs, 1)[0]);
  // END SOLUTION
}
