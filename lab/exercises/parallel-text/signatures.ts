// Written by `npm run generate`. Don't edit it.
/* eslint-disable @typescript-eslint/no-explicit-any */
import type { Pair, Random, Tensor } from "../../toolkit";

export type Frame = ReturnType<any["copy"]>;

export interface Answers {
  /** How many runs of characters other than white space a sentence has. */
  wordCount(sentence: string): number;
  /** A new frame with two more columns, `sourceWords` and `targetWords`. */
  withLengths(frame: Frame): Frame;
  /** The rows that could be translations, in order, and numbered from 0 again. `frame` has its lengths. */
  keepPlausible(frame: Frame, maxWords: number, maxRatio: number): Frame;
  /** Given: what two spellings of a sentence have in common: its letters and digits, in NFKC and lower case. */
  matchKey(sentence: string): string;
  /** The test pairs whose source is also a training source, or whose target is also a training target. */
  leakingPairs(train: Pair[], test: Pair[]): Pair[];
  /** For each pair, the lowest index in its group. */
  groupPairs(pairs: Pair[]): number[];
  /** Holds out about `testShare` of the groups. Each of those gives the test set its first pair only. */
  splitByGroup(pairs: Pair[], testShare: number, random: Random): { train: Pair[]; test: Pair[] };
  /** B lists of ids → int32 [B, S], each filled on the right with `PAD` to the length of the longest. */
  padBatch(rows: number[][]): Tensor;
  /** The share of all cells that are padding, from 0 to 1. Each batch is given as its sentences' lengths. */
  paddingShare(batches: number[][]): number;
  /** Batches of indices into `lengths`, shortest first. A padded batch has at most `maxCells` cells. */
  batchByLength(lengths: number[], maxCells: number): number[][];
}
