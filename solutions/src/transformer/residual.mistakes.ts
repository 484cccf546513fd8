import type { Variants } from "mtlab/authoring";

const PRE = "x.add(settings.dropout(block(layerNorm(x, norm))))";
const POST = "layerNorm(x.add(settings.dropout(block(x))), norm)";

const both = (pre: string, post: string) => ({ residual: `return settings.postNorm ? ${post} : ${pre};` });
/** A mistake made on the pre-norm side alone, and the same made on both sides. */
const onEitherSide = (id: string, says: string, pre: string, post: string) => [
  { id, says, bodies: both(pre, POST) },
  { id, says, bodies: both(pre, post) },
];

export const variants: Variants = {
  wrong: [
    {
      id: "always-post-norm",
      says: "The sum is normalized (post-norm) even when pre-norm is asked for. In pre-norm only the block's input is normalized.",
      bodies: both(POST, POST),
    },
    {
      id: "always-pre-norm",
      says: "Pre-norm is right, but `settings.postNorm` is ignored. When it is true, the block gets `x` as it is and the sum is normalized.",
      bodies: both(PRE, PRE),
    },
    {
      id: "orders-swapped",
      says: "Pre-norm and post-norm have changed places.",
      bodies: both(POST, PRE),
    },
    ...onEitherSide(
      "no-residual",
      "The block's result replaces `x`. It should be added to `x`: that sum is the residual connection.",
      "settings.dropout(block(layerNorm(x, norm)))",
      "layerNorm(settings.dropout(block(x)), norm)",
    ),
    {
      id: "normalized-input-added",
      says: "The block's result is added to the normalized input. Only the block reads the normalized copy; the sum takes `x` untouched.",
      bodies: both("layerNorm(x, norm).add(settings.dropout(block(layerNorm(x, norm))))", POST),
    },
    {
      id: "block-output-normalized",
      says: "The norm is applied to the block's result. In pre-norm it is applied to the block's input.",
      bodies: both("x.add(settings.dropout(layerNorm(block(x), norm)))", POST),
    },
    ...onEitherSide(
      "no-norm",
      "The layer norm is never applied.",
      "x.add(settings.dropout(block(x)))",
      "x.add(settings.dropout(block(x)))",
    ),
    {
      id: "normalized-twice",
      says: "In post-norm both the block's input and the sum are normalized. Only the sum should be.",
      bodies: both(PRE, `layerNorm(${PRE}, norm)`),
    },
    {
      id: "post-norm-before-sum",
      says: "In post-norm the block's result is normalized before the sum. It is the sum that is normalized.",
      bodies: both(PRE, "x.add(layerNorm(settings.dropout(block(x)), norm))"),
    },
    ...onEitherSide(
      "no-dropout",
      "`settings.dropout` is never called. It does nothing at evaluation, but training needs it on the block's result.",
      "x.add(block(layerNorm(x, norm)))",
      "layerNorm(x.add(block(x)), norm)",
    ),
    {
      id: "no-dropout-in-post-norm",
      says: "Post-norm leaves out the dropout. The block's result goes through it in both orders.",
      bodies: both(PRE, "layerNorm(x.add(block(x)), norm)"),
    },
    ...onEitherSide(
      "dropout-on-the-sum",
      "Dropout is applied to the sum, so it cuts holes in `x` too. Only the block's result goes through it.",
      "settings.dropout(x.add(block(layerNorm(x, norm))))",
      "layerNorm(settings.dropout(x.add(block(x))), norm)",
    ),
    ...onEitherSide(
      "dropout-before-block",
      "Dropout is applied to the block's input. It belongs on the block's result.",
      "x.add(block(settings.dropout(layerNorm(x, norm))))",
      "layerNorm(x.add(block(settings.dropout(x))), norm)",
    ),
    {
      id: "dropout-at-evaluation",
      says: "Two calls on the same input give different results, so dropout is on at evaluation. Use the one in `settings`, which knows when to do nothing.",
      add: "let seed = 1; const drop = (x) => tf.dropout(x, 0.1, undefined, seed++);",
      bodies: both("x.add(drop(block(layerNorm(x, norm))))", "layerNorm(x.add(drop(block(x))), norm)"),
    },
  ],
  right: [
    {
      id: "one-sum",
      bodies: {
        residual: `const { postNorm, dropout } = settings;
          const sum = tf.add(dropout(block(postNorm ? x : layerNorm(x, norm))), x);
          return postNorm ? layerNorm(sum, norm) : sum;`,
      },
    },
    { id: "tidied", bodies: both(`tf.tidy(() => ${PRE})`, `tf.tidy(() => ${POST})`) },
  ],
};
