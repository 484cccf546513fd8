import { type Frame } from "./measure-pairs";

/** The rows that could be translations, in order, and numbered from 0 again. `frame` has its lengths. */
export function keepPlausible(frame: Frame, maxWords: number, maxRatio: number): Frame {
  // BEGIN SOLUTION
  const shorter = frame.column("sourceWords").minimum(frame.column("targetWords"));
  const longer = frame.column("sourceWords").maximum(frame.column("targetWords"));
  const translated = frame.column("source").ne(frame.column("target"));
  const plausible = shorter
    .ge(1)
    .and(longer.le(maxWords))
    .and(longer.le(shorter.mul(maxRatio)))
    .and(translated);
  return frame.query(plausible).resetIndex();
  // END SOLUTION
}
