import { expect, test } from "vitest";
import { tensorText } from "../../../lab/tools/kernel/show-value";
import { tf } from "../../../lab/tensor";

test("writes a tensor of any rank and type", () => {
  expect(tensorText(tf.scalar(0.123456))).toBe("Tensor [] float32\n0.1235");
  expect(tensorText(tf.tensor([true, false]))).toBe("Tensor [2] bool\n[true, false]");
  expect(tensorText(tf.tensor([[[1, -Infinity]], [[1e-9, 0]]]))).toBe(
    "Tensor [2, 1, 2] float32\n[[[        1, -Infinity]],\n\n [[  1.00e-9,         0]]]",
  );
});

test("shows only the ends of a large tensor, and says when one is disposed", () => {
  const large = tf.tensor(Int32Array.from({ length: 1000 }, (_, i) => i));
  expect(tensorText(large)).toBe("Tensor [1000] int32\n[0, 1, 2, …, 997, 998, 999]");
  large.dispose();
  expect(tensorText(large)).toContain("disposed");
});
