import { EOS, largest } from "mtlab";

/** One pass of the model over n tokens. Gives n + 1 rows: row i has the log-probabilities after the first i tokens. */
export type Pass = (tokens: number[]) => Float32Array[];

/** The tokens that greedy search would add to `written`, as many as one pass over `guesses` can prove. */
export function verifyGuesses(pass: Pass, written: number[], guesses: number[]): number[] {
  // BEGIN SOLUTION
  const rows = pass([...written, ...guesses]).slice(written.length);
  const proved: number[] = [];
  for (const [i, logProbs] of rows.entries()) {
    const [choice] = largest(logProbs, 1);
    proved.push(choice);
    // The rows after a wrong guess continue a translation that greedy search would not have written.
    if (choice === EOS || choice !== guesses[i]) break;
  }
  return proved;
  // END SOLUTION
}

/** Greedy search's translation of one sentence, without `EOS`, in as few passes as the drafts allow. */
export function speculativeSearch(
  pass: Pass,
  draft: (written: number[]) => number[],
  maxLength: number,
): number[] {
  // BEGIN SOLUTION
  let written: number[] = [];
  while (written.length < maxLength && !written.includes(EOS))
    written = [...written, ...verifyGuesses(pass, written, draft(written))];
  return written.filter((token) => token !== EOS).slice(0, maxLength);
  // END SOLUTION
}
