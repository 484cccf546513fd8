// MTLAB_CASES=600 runs many more cases of each operation.
import { expect } from "vitest";
import { tf } from "../../lab/tensor";
import { onEachBackend } from "../support/models";
import { faultsOf } from "./differential";
import { OPERATIONS } from "./reference";

const CASES = Number(process.env.MTLAB_CASES ?? 40);

onEachBackend((test) => {
  for (const name of Object.keys(OPERATIONS)) {
    test(`${name} and its gradient are right, and the same as in plain JavaScript`, async () => {
      expect(await faultsOf(name, CASES, ["cpu", tf.getBackend()])).toEqual([]);
    });
  }

  test("masks can be cast, multiplied and chosen among", () => {
    const ids = tf.tensor([0, 5, 7, 256], undefined, "int32");
    const mask = ids.cast("bool");
    expect(mask.toFloat().arraySync()).toEqual([0, 1, 1, 1]);
    expect([mask.mul(mask).dtype, mask.mul(mask).arraySync()]).toEqual(["bool", [0, 1, 1, 1]]);
    expect(tf.where(ids.less(6), mask, mask.logicalNot()).arraySync()).toEqual([0, 1, 0, 0]);
    expect(tf.exp(ids.slice(0, 1)).arraySync()).toEqual([1]);
  });

  test("an axis that is named twice is refused", () => {
    expect(() => tf.ones([2, 2, 2]).transpose([0, 0, 1])).toThrow("every axis once");
  });

  test("tensors of text are left to the backend", () => {
    expect(tf.concat([tf.tensor(["a"]), tf.tensor([], [0], "string")]).arraySync()).toEqual(["a"]);
  });

  test("running sums take a negative axis, and have the right gradient along the first", () => {
    expect(tf.cumsum(tf.ones([2, 3]), -1).arraySync()).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
    expect(
      tf
        .grad((a) => tf.cumsum(a, 0).sum())(tf.ones([2, 2]))
        .arraySync(),
    ).toEqual([
      [2, 2],
      [1, 1],
    ]);
  });
});
