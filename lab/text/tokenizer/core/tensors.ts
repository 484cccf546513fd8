import { UserError } from "../../../shared/errors";
import { type Tensor, tf } from "../../../tensor";
import type { Batch } from "../encode/encoded-batch";

/** int32 tensors of shape [B, S], and [B, T] for the labels. The caller disposes of them. */
export type BatchTensors = { ids: Tensor; typeIds: Tensor; attentionMask: Tensor; labels?: Tensor };

/** A padded batch as tensors. */
export function batchTensors({ ids, typeIds, attentionMask, labels }: Batch): BatchTensors {
  for (const rows of [ids, labels ?? []]) {
    const odd = rows.find((row) => row.length !== rows[0].length);
    if (!odd) continue;
    throw new UserError(
      `batchTensors needs rows of one length, and got ${rows[0].length} and ${odd.length}. ` +
        "Encode with padding: true, or with truncation beside a fixed length.",
    );
  }
  const matrix = (rows: number[][]): Tensor =>
    tf.tensor(Int32Array.from(rows.flat()), [rows.length, rows[0]?.length ?? 0], "int32");
  return {
    ids: matrix(ids),
    typeIds: matrix(typeIds),
    attentionMask: matrix(attentionMask),
    ...(labels && { labels: matrix(labels) }),
  };
}
