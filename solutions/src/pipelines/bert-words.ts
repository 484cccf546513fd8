import { preTokenizers, type PreTokenizer } from "mtlab";

/** Cuts at white space and drops it, and makes each punctuation mark a word. */
export function bertWords(): PreTokenizer {
  // BEGIN SOLUTION
  return preTokenizers.sequence([preTokenizers.whitespaceSplit(), preTokenizers.punctuation()]);
  // END SOLUTION
}
