import { type Pair } from "mtlab";

/** Given: what two spellings of a sentence have in common: its letters and digits, in NFKC and lower case. */
export function matchKey(sentence: string): string {
  return sentence
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The test pairs whose source is also a training source, or whose target is also a training target. */
export function leakingPairs(train: Pair[], test: Pair[]): Pair[] {
  // BEGIN SOLUTION
  const sources = new Set(train.map((pair) => matchKey(pair.source)));
  const targets = new Set(train.map((pair) => matchKey(pair.target)));
  return test.filter((pair) => sources.has(matchKey(pair.source)) || targets.has(matchKey(pair.target)));
  // END SOLUTION
}
