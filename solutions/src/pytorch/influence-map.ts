import { type Tensor } from "mtlab";

/** How far each output token (row) moved when each token (column) was changed: [B, T, D] and [N, B, T, D] → [N, N]. */
export function influenceMap(before: Tensor, after: Tensor): Tensor {
  // BEGIN SOLUTION
  const [count] = after.shape;
  const moved = after.sub(before).abs().max(-1); // [N, B, T]
  return moved.reshape([count, count]).transpose();
  // END SOLUTION
}

/** How a map [N, N] departs from that of causal self-attention over sentences of `length` tokens. */
export function countLeaks(map: Tensor, length: number): { future: number; others: number; blind: number } {
  // BEGIN SOLUTION
  const counts = { future: 0, others: 0, blind: 0 };
  (map.arraySync() as number[][]).forEach((row, output) =>
    row.forEach((distance, changed) => {
      const isInfluence = distance > 0.001;
      const isSameSentence = Math.floor(output / length) === Math.floor(changed / length);
      if (isInfluence && !isSameSentence) counts.others++;
      if (isInfluence && isSameSentence && changed > output) counts.future++;
      if (!isInfluence && isSameSentence && changed <= output) counts.blind++;
    }),
  );
  return counts;
  // END SOLUTION
}
