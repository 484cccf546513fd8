import { expect } from "vitest";
import { host } from "../../lab/shared/host";
import { seededRandom } from "../../lab/shared/random";
import {
  dense,
  dotRows,
  labelLogProbs,
  maskedSoftmax,
  meanSquare,
  scaleAndShift,
  tf,
} from "../../lab/tensor";
import { createDropout } from "../../lab/tensor/dropout";
import { withProductPrecision } from "../../lab/tensor/kernels/precision";
import { noise, onEachBackend } from "../support/models";

/** The product of nested arrays, by the definition. */
const times = (a, b) =>
  a.map((row) => b[0].map((_, j) => row.reduce((sum, value, k) => sum + value * b[k][j], 0)));
const flip = (matrix) => matrix[0].map((_, j) => matrix.map((row) => row[j]));

onEachBackend((test, backend) => {
  test("products follow the definition for every transposition and broadcast", () => {
    const batches = [
      [[], []],
      [[2], []],
      [[], [2]],
      [
        [2, 3],
        [2, 3],
      ],
      [
        [2, 1],
        [1, 3],
      ],
    ];
    for (const [outerA, outerB] of batches) {
      for (const [m, k, n] of [
        [2, 5, 3],
        [19, 4, 7],
        [1, 1, 1],
      ]) {
        for (const [ta, tb] of [
          [false, false],
          [false, true],
          [true, false],
          [true, true],
        ]) {
          const [a, b] = [
            noise([...outerA, ...(ta ? [k, m] : [m, k])], 1),
            noise([...outerB, ...(tb ? [n, k] : [k, n])], 2),
          ];
          const got = tf.matMul(a, b, ta, tb);
          const each = (x) =>
            x
              .broadcastTo([...got.shape.slice(0, -2), ...x.shape.slice(-2)])
              .reshape([-1, ...x.shape.slice(-2)])
              .arraySync();
          const rights = each(b);
          expect(got).toBeAllclose(
            each(a).map((left, i) => times(ta ? flip(left) : left, tb ? flip(rights[i]) : rights[i])),
          );
        }
      }
    }
  });

  test("a product that spans several blocks, with ragged edges, is right everywhere", () => {
    const [a, b] = [noise([7, 261]), noise([261, 523])];
    const expected = times(a.arraySync(), b.arraySync());
    expect(tf.matMul(a, b)).toBeAllclose(expected, { atol: 1e-4 });
    expect(tf.matMul(a.transpose(), b.transpose(), true, true)).toBeAllclose(expected, { atol: 1e-4 });
  });

  test("each fused operation means what its comment says", () => {
    const [x, weight, bias, gain] = [noise([2, 3, 5]), noise([5, 7]), noise([7]), noise([5])];
    expect(dense(x, { weight, bias })).toBeAllclose(x.matMul(weight).add(bias));
    expect(dotRows(x, weight.transpose())).toBeAllclose(x.matMul(weight));
    expect(meanSquare(x)).toBeAllclose(x.square().mean(-1, true));
    expect(scaleAndShift(x, gain, gain.neg())).toBeAllclose(x.mul(gain).sub(gain));
    const mask = tf.tensor([1, 0, 1, 1, 0], [5], "bool");
    expect(maskedSoftmax(x, mask)).toBeAllclose(tf.softmax(tf.where(mask, x, -1e9)));
  });

  test("label log-probabilities hold for long rows and for labels too unlikely for float32", () => {
    const logits = noise([3, 1200]).mul(80);
    const all = tf.logSoftmax(logits);
    const { ofLabel, mean } = labelLogProbs(logits, tf.tensor1d([0, 7, 1199], "int32"));
    expect(ofLabel).toBeAllclose([0, 7, 1199].map((label, row) => all.arraySync()[row][label]));
    expect(mean).toBeAllclose(all.mean(-1));
  });

  test("einsum equals the same written with products", () => {
    const [q, k] = [noise([2, 3, 4, 5]), noise([2, 3, 6, 5])];
    expect(tf.einsum("bhtd,bhsd->bhts", q, k)).toBeAllclose(tf.matMul(q, k, false, true));
    expect(tf.einsum("bhtd->tb", q)).toBeAllclose(q.sum([1, 3]).transpose());
  });

  test("gather and stridedSlice pick the right elements of any type", () => {
    const x = tf.range(0, 12, 1, "int32").reshape([2, 2, 3]);
    expect(tf.gather(x, tf.tensor([2, 0], [2, 1], "int32"), 2, 1).arraySync()).toEqual([
      [[2], [5]],
      [[6], [9]],
    ]);
    expect(tf.gather(x.greater(4), [1], 1)).toBeAllclose([0, 0, 1, 1, 1, 1]);
    expect(tf.stridedSlice(x.flatten(), [1], [8], [3]).arraySync()).toEqual([1, 4, 7]);
    expect(() => tf.gather(x, [2])).toThrow(/index.* 2/);
  });

  test("reductions and products keep whole numbers whole, but for the mean", () => {
    const x = tf.tensor([1, 2, 4, 7], [2, 2], "int32");
    expect(
      [x.sum(), x.max(0), x.mean(-1, true), x.greater(1).sum(1)].map((y) => [y.dtype, y.arraySync()]),
    ).toEqual([
      ["int32", 14],
      ["int32", [4, 7]],
      ["float32", [[1.5], [5.5]]],
      ["int32", [1, 2]],
    ]);
    if (backend === "native") expect(tf.matMul(x, x)).toBeAllclose([9, 16, 32, 57]);
  });

  test("the sum of nothing is 0, whatever the memory held before", () => {
    tf.fill([2], 7).add(1).dispose();
    expect(tf.zeros([2, 0]).sum(1).arraySync()).toEqual([0, 0]);
    expect(tf.zeros([2, 0]).mean(1).arraySync()).toEqual([NaN, NaN]);
  });

  test("wrong shapes are named, and harm nothing", () => {
    expect(() => dense(noise([2, 3]), { weight: noise([4, 5]), bias: noise([5]) })).toThrow(
      "[2, 3] and [4, 5]",
    );
    expect(() => labelLogProbs(noise([1, 3]), tf.tensor1d([3], "int32"))).toThrow("label 3");
    expect(() => tf.matMul(noise([2, 3]), noise([4, 5]))).toThrow();
    expect(() => noise([2, 3, 4]).transpose([0, 2, 2])).toThrow();
    expect(() => noise([2, 5]).reshape([4, 2.5])).toThrow("whole numbers");
    for (const begin of [-2, 0.5, 9]) expect(() => noise([4]).slice(begin)).toThrow("slice");
  });

  test("dropout keeps the mean, follows its seed, and differs from call to call", () => {
    const dropout = createDropout(0.25, 0);
    const [ones, random] = [tf.ones([1100, 1000]), seededRandom(0)];
    const [first, second] = [dropout.apply(ones, random), dropout.apply(ones, random)];
    expect(first.equal(0).toFloat().mean()).toBeAllclose(0.25, { atol: 0.005 });
    expect(first.max()).toBeAllclose(4 / 3);
    expect(first.add(second).equal(0).toFloat().mean()).toBeAllclose(0.25 ** 2, { atol: 0.005 });
    expect(dropout.apply(ones, seededRandom(0)).sub(first).abs().max()).toBeAllclose(0);
  });

  if (backend === "native") {
    test("bfloat16 products are near, and float32 ones are exact again afterwards", () => {
      const [x, table] = [noise([41, 259]).div(4), noise([37, 259])];
      const rough = withProductPrecision("bfloat16", () => dotRows(x, table));
      const exact = tf.matMul(x, table, false, true);
      expect(rough).toBeAllclose(exact, { atol: 0.08 });
      if (host.nativeLoops().addon.hasBfloat16) expect(rough).not.toBeAllclose(exact);
      expect(dotRows(x, table)).toBeAllclose(exact);
    });
  }
});
