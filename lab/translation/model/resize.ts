// Fits a model to a vocabulary that has grown or shrunk.
import { UserError } from "../../shared/errors";
import { type Tensor, tf } from "../../tensor";
import type { Weights } from "./types";

/** [V, D] → [size, D]. A new row is the mean of the old ones, so its logit is an average one and upsets nothing. */
function resizeTable(table: Tensor, size: number): Tensor {
  const [rows] = table.shape;
  if (size <= rows) return tf.slice(table, 0, size);
  return tf.concat([table, tf.tile(tf.mean(table, 0, true), [size - rows, 1])]);
}

/**
 * Gives a model whose embedding tables have `size` rows. Old rows are kept, and tables that were one stay one.
 * The tables are new tensors, and all other weights are those of `model`, which is left as it is.
 */
export function resizeEmbeddings<M extends Weights>(
  model: M,
  size: number | { source?: number; target?: number },
): M {
  const { sourceEmbedding, targetEmbedding, outputEmbedding } = model;
  const { source = sourceEmbedding.shape[0], target = targetEmbedding.shape[0] } =
    typeof size === "object" ? size : { source: size ?? NaN, target: size ?? NaN };
  for (const rows of [source, target]) {
    if (Number.isInteger(rows) && rows >= 1 && rows <= 1e6) continue;
    throw new UserError(
      `resizeEmbeddings needs a size from 1 to 1,000,000, such as tokenizer.vocabSize, and got ${rows}.`,
    );
  }
  if (sourceEmbedding === targetEmbedding && source !== target) {
    throw new UserError(
      `This model has one table for both languages, which can't have ${source} rows and ${target}. Give one size.`,
    );
  }
  const tables = tf.tidy(() => {
    const resized = resizeTable(targetEmbedding, target);
    return {
      targetEmbedding: resized,
      sourceEmbedding: sourceEmbedding === targetEmbedding ? resized : resizeTable(sourceEmbedding, source),
      outputEmbedding: outputEmbedding === targetEmbedding ? resized : resizeTable(outputEmbedding, target),
    };
  });
  return { ...model, ...tables };
}
