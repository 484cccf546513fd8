import { expect } from "vitest";
import {
  dense,
  dotRows,
  labelLogProbs,
  maskedSoftmax,
  meanSquare,
  scaleAndShift,
  tf,
} from "../../lab/tensor";
import { backpropagate } from "../../lab/tensor/backpropagate";
import { noise, onEachBackend, slopeAt } from "../support/models";

const ids = (values) => tf.tensor(values, undefined, "int32");

const CASES = {
  "broadcast arithmetic": [(a, b, c) => a.mul(b).sub(c).add(b).add(a), [2, 3, 4], [3, 1], [4]],
  "sum and mean": [
    (x) =>
      x
        .sum(1)
        .mul(x.mean([0, 1]))
        .add(x.mean()),
    [2, 3, 4],
  ],
  "tile on five axes": [(x) => x.tile([2, 1, 3, 1, 2]), [1, 2, 1, 2, 3]],
  relu: [(x) => x.relu(), [3, 4]],
  "masked softmax": [(x) => maskedSoftmax(x, tf.tensor1d([1, 0, 1, 1], "bool")), [3, 4]],
  dense: [(x, weight, bias) => dense(x, { weight, bias }), [2, 3, 4], [4, 5], [5]],
  dotRows: [dotRows, [2, 3, 4], [5, 4]],
  meanSquare: [meanSquare, [3, 4]],
  scaleAndShift: [scaleAndShift, [2, 3, 4], [4], [4]],
  labelLogProbs: [(x) => tf.stack(Object.values(labelLogProbs(x, ids([[1, 0, 4]])))), [1, 3, 5]],
  "[B, T, D] × [D, F]": [(a, b) => a.matMul(b), [2, 3, 4], [4, 5]],
  "transposed products": [(a, b) => tf.matMul(a, b, true, true), [2, 2, 4, 3], [2, 2, 5, 4]],
  einsum: [(a, b) => tf.einsum("btd,bsd->bt", a, b), [2, 3, 4], [2, 5, 4]],
  "an embedding": [
    (table) =>
      table.gather(
        ids([
          [1, 3],
          [1, 0],
        ]),
      ),
    [5, 3],
  ],
  "gather along a batch": [(x) => tf.gather(x, ids([[1], [3]]), 1, 1), [2, 4]],
  gatherND: [
    (x) =>
      tf.gatherND(
        x,
        ids([
          [0, 1],
          [2, 3],
          [0, 1],
        ]),
      ),
    [3, 4],
  ],
  stridedSlice: [(x) => tf.stridedSlice(x, [0, 1], [3, 5], [1, 2]), [3, 5]],
  topk: [(x) => tf.topk(x.add(tf.tensor1d([0, 20, 10, 30])), 2).values, [3, 4]],
  "split, with a part unused": [(x) => tf.split(x, 2, 1)[1], [3, 4]],
};

onEachBackend((test) => {
  for (const [name, [operation, ...shapes]] of Object.entries(CASES)) {
    test(`the gradient of ${name} agrees with finite differences`, () => {
      const inputs = shapes.map((shape, i) => noise(shape, i + 3));
      const loss = (...given) => {
        const result = operation(...given);
        return result.mul(noise(result.shape, 9)).sum();
      };
      const slopes = inputs.map((input, which) =>
        Array.from({ length: input.size }, (_, i) => slopeAt(loss, inputs, which, i, 2e-3)),
      );
      const before = tf.memory();
      tf.tidy(() => {
        for (const gradients of [
          tf.grads(loss)(inputs),
          backpropagate(() => loss(...inputs), inputs).gradients,
        ]) {
          expect(gradients.map((gradient) => gradient.shape)).toEqual(shapes);
          gradients.forEach((gradient, which) =>
            expect(gradient).toBeAllclose(slopes[which], { atol: 4e-3, rtol: 4e-3 }),
          );
        }
      });
      expect(tf.memory()).toMatchObject({ numTensors: before.numTensors });
    });
  }

  test("a computation that throws leaves no tensor and no tape", () => {
    const [x, before] = [noise([2, 2]), tf.memory().numTensors];
    expect(() => backpropagate(() => x.mul(x).reshape([3]), [x])).toThrow();
    expect(tf.memory().numTensors).toBe(before);
    expect(tf.engine().isTapeOn()).toBe(false);
  });
});
