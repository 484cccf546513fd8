// Sampled softmax, a cheaper output layer for training (Jean et al., 2015). Scoring every piece at every position would be
// most of a small model's work. So each batch trains a model with a small target vocabulary: its own pieces,
// and a draw from the rest.
import type { Random } from "../../shared/random";
import type { IdPair } from "../model/batch";
import type { NamedTensors } from "../model/weights";
import { tf } from "../../tensor";
import { BOS, EOS, PAD, UNK } from "../../text/tokenizer/special";
import type { Dataset } from "./batches";

export interface Shortlist {
  /** In ascending order, so that the special pieces keep their ids. */
  pieces: number[];
  /** To add to their logits. A piece that is drawn one time in n stands for n like it, and gains log n. */
  corrections: number[];
  /** The batch, with each target id replaced by its index in `pieces`. */
  pairs: IdPair[];
}

/** Each piece's probability of being drawn, so that about `drawn` are. Common pieces compete most, so they are favoured. */
export function samplingProbabilities(
  pairs: Dataset,
  vocabSize: number,
  drawn = vocabSize,
): number[] | undefined {
  if (drawn >= vocabSize) return undefined;
  const counts = Array<number>(vocabSize).fill(0.3); // even a piece that no target has must learn to lose
  for (let i = 0; i < pairs.length; i++) for (const piece of pairs.at(i).target) counts[piece]++;
  let probabilities = counts.map((count) => count ** 0.75);
  // No probability can pass 1, so scaling them to the right total takes a few rounds.
  for (let round = 0; round < 20; round++) {
    const total = probabilities.reduce((a, b) => a + b);
    probabilities = probabilities.map((probability) => Math.min(1, (probability * drawn) / total));
  }
  return probabilities;
}

export function drawShortlist(batch: IdPair[], probabilities: number[], random: Random): Shortlist {
  const own = new Set([PAD, BOS, EOS, UNK, ...batch.flatMap((pair) => pair.target)]);
  const pieces = [...probabilities.keys()].filter(
    (piece) => random() < probabilities[piece] || own.has(piece),
  );
  const indexOf = new Map(pieces.map((piece, index) => [piece, index]));
  return {
    pieces,
    corrections: pieces.map((piece) => (own.has(piece) ? 0 : -Math.log(probabilities[piece]))),
    pairs: batch.map(({ source, target }) => ({
      source,
      target: target.map((piece) => indexOf.get(piece)!),
    })),
  };
}

/** The weights of the model that knows only these pieces of the target's language. */
export function restrictToShortlist(weights: NamedTensors, { pieces }: Shortlist): NamedTensors {
  const { targetEmbedding, sourceEmbedding = targetEmbedding, outputEmbedding } = weights;
  const rows = tf.tensor1d(pieces, "int32");
  return {
    ...weights,
    sourceEmbedding,
    targetEmbedding: targetEmbedding.gather(rows),
    ...(outputEmbedding && { outputEmbedding: outputEmbedding.gather(rows) }),
  };
}
