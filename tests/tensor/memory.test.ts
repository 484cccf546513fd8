import { expect, test } from "vitest";
import { tf, useBackend } from "../../lab/tensor";

test("a tensor that doesn't fit in WebAssembly's memory is an error, and harms no other", async () => {
  await useBackend("wasm");
  const kept = tf.tensor([1, 2, 3]);
  // Just under 4 GB, and exactly 4 GB, which is 0 in 32 bits.
  for (const columns of [2 ** 15 - 1, 2 ** 15])
    expect(() => tf.ones([2 ** 15, 1]).add(tf.ones([1, columns]))).toThrow(/out of memory/);
  expect(kept.add(1).arraySync()).toEqual([2, 3, 4]);
});
