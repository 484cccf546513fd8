// Written by `npm run generate`. Don't edit it.
import type { NamedTensors, Pair, PairScore, Tensor } from "../../toolkit";

export interface Answers {
  /**
   * Trains a copy of `start` with Adam, and gives that copy. `lossAt(weights, step)` is the loss on the batch of
   * that step, counted from 0.
   */
  fineTune(
    start: NamedTensors,
    lossAt: (weights: NamedTensors, step: number) => Tensor,
    steps: number,
    rate: number,
  ): NamedTensors;
  /**
   * Compares two models' scores of the same sentences. `ratio` is the perplexity after over the perplexity before.
   * `worst` has the indices of the sentences that became less likely, the greatest loss for each token first.
   */
  forgetting(before: PairScore[], after: PairScore[]): { ratio: number; worst: number[] };
  /** The weights that lie `share` of the way from `before` (0) to `after` (1). */
  blendWeights(before: NamedTensors, after: NamedTensors, share: number): NamedTensors;
  /**
   * For each matrix [In, Out] whose name ends in ".weight": `NAME.down`, [In, rank], and `NAME.up`, [rank, Out].
   * `normal(shape)` draws numbers of mean 0 and variance 1.
   */
  startLora(weights: NamedTensors, rank: number, normal: (shape: number[]) => Tensor): NamedTensors;
  /** All the model's weights: W + (alpha / rank) × down · up where there is an adapter, and elsewhere W itself. */
  applyLora(frozen: NamedTensors, adapters: NamedTensors, alpha: number): NamedTensors;
  /** Pairs for training, from text in the target language alone. `translateBack` goes from target to source. */
  backTranslate(texts: string[], translateBack: (lines: string[]) => Promise<string[]>): Promise<Pair[]>;
  /** All of `real`, as many times over as brings it nearest to the length of `synthetic`, and then `synthetic`. */
  mixPairs(real: Pair[], synthetic: Pair[]): Pair[];
  /** For each sample as the candidate, its mean utility with every sample as the reference. */
  expectedUtilities(samples: string[], utility: (candidate: string, reference: string) => number): number[];
  /** The sample with the highest expected utility; on a tie, the first. */
  minimumBayesRisk(samples: string[], utility: (candidate: string, reference: string) => number): string;
}
