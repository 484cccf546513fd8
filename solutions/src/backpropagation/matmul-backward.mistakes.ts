import type { Variants } from "mtlab/authoring";

const [DA, DB] = ["dy.matMul(b, false, true)", "a.matMul(dy, true, false)"];
const RESULT = "[broadcastBackward(da, a.shape), broadcastBackward(db, b.shape)]";

export const variants: Variants = {
  wrong: [
    {
      id: "nothing-transposed",
      says: "The other factor is used as it stands, which fits only if it is square. Write out which index the sum runs over.",
      edits: [
        [DA, "dy.matMul(b)"],
        [DB, "a.matMul(dy)"],
      ],
    },
    {
      id: "other-factor-on-the-same-side",
      says: "b's gradient is worked out like a's, with dy on the left. A matrix product depends on the order of its factors: let the shapes tell you which order fits.",
      edits: [[DB, "dy.matMul(a, false, true)"]],
    },
    {
      id: "gradient-of-b-transposed",
      says: "b's gradient comes out transposed, [M, K] where b is [K, M].",
      edits: [
        [
          RESULT,
          "[broadcastBackward(da, a.shape), broadcastBackward(dy.matMul(a, true, false), [...b.shape.slice(0, -2), b.shape.at(-1), b.shape.at(-2)])]",
        ],
      ],
    },
    {
      id: "every-axis-reversed",
      says: "With no argument, transpose() reverses all the axes, the batch's too. Only the last two should change places.",
      edits: [
        [DA, "dy.matMul(b.transpose())"],
        [DB, "a.transpose().matMul(dy)"],
      ],
    },
    {
      id: "a-gradient-for-each-sentence",
      says: "A matrix that served the whole batch gets a gradient for each sentence. It was broadcast, and needs one of its own shape.",
      edits: [[RESULT, "[da, db]"]],
    },
    {
      id: "only-b-broadcast",
      says: "b may be broadcast over the batch, and so may a.",
      edits: [["broadcastBackward(da, a.shape)", "da"]],
    },
    {
      id: "always-a-batch",
      says: "b's gradient is always summed over its first axis. That is right only where `a` has one batch axis, and `b` has none.",
      edits: [["broadcastBackward(db, b.shape)", "db.sum(0)"]],
    },
    {
      id: "batch-averaged",
      says: "A shared matrix gets the mean of the sentences' gradients. If the loss is a mean, that is in dy already.",
      edits: [[RESULT, "[da.rank > a.rank ? da.mean(0) : da, db.rank > b.rank ? db.mean(0) : db]"]],
    },
    {
      id: "gradients-swapped",
      says: "The two gradients are right, and in the wrong order: a's comes first.",
      edits: [[RESULT, `${RESULT}.reverse()`]],
    },
  ],
  right: [
    {
      id: "products-of-numbers",
      bodies: {
        matMulBackward: `const spread = dy.expandDims(-2);
          return [
            broadcastBackward(spread.mul(b.expandDims(-3)).sum(-1), a.shape),
            broadcastBackward(spread.mul(a.expandDims(-1)).sum(-3), b.shape),
          ];`,
      },
    },
    {
      id: "own-transpose",
      add: "const flip = (x) => x.transpose([...x.shape.keys()].slice(0, -2).concat(x.rank - 1, x.rank - 2));",
      edits: [
        [DA, "tf.matMul(dy, flip(b))"],
        [DB, "tf.matMul(flip(a), dy)"],
      ],
    },
  ],
};
