import { type DataFrame } from "danfojs-node";

/** A frame, whether you made it or one of danfo's methods did. */
export type Frame = ReturnType<DataFrame["copy"]>;

/** How many runs of characters other than white space a sentence has. */
export function wordCount(sentence: string): number {
  // BEGIN SOLUTION
  return sentence.split(/\s/).filter((word) => word !== "").length;
  // END SOLUTION
}

/** A new frame with two more columns, `sourceWords` and `targetWords`. */
export function withLengths(frame: Frame): Frame {
  // BEGIN SOLUTION
  return frame
    .addColumn("sourceWords", frame.column("source").apply(wordCount))
    .addColumn("targetWords", frame.column("target").apply(wordCount));
  // END SOLUTION
}
