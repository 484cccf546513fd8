import type { Variants } from "mtlab/authoring";

const CLIPPED = "clipGradients(gradients, learner.maxNorm)";
const UPDATE = `learner.update(${CLIPPED}, rate);`;
const ACCUMULATE = "accumulateGradients(learner.lossOf, learner.weights, batches)";

const inputDisposed = {
  id: "input-disposed",
  says: "The weights or the batches are disposed of. They belong to the caller, who will use them again: free only what the step made.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "tensors-leak",
      says: "The step is right, but it leaves tensors behind, and a few thousand steps would fill the memory. Everything that it makes must be freed.",
      edits: [["tf.tidy(", "((work) => work())("]],
    },
    {
      ...inputDisposed,
      edits: [[UPDATE, `${UPDATE} tf.dispose(learner.weights);`]],
    },
    {
      ...inputDisposed,
      edits: [[UPDATE, `${UPDATE} tf.dispose(batches);`]],
    },
    {
      id: "not-clipped",
      says: "The optimizer gets the gradients unclipped. `clipGradients` changes nothing in place: pass on what it returns.",
      edits: [[CLIPPED, "gradients"]],
    },
    {
      id: "norm-after-clipping",
      says: "The norm is measured after clipping, where it can never pass the limit. Report the one from before.",
      edits: [["gradientNorm(gradients)", `gradientNorm(${CLIPPED})`]],
    },
    {
      id: "no-update",
      says: "The optimizer is never called, so the weights don't move.",
      edits: [[UPDATE, ""]],
    },
    {
      id: "update-for-each-batch",
      says: "The weights are updated after each batch. The batches of a step make one gradient together, and one update.",
      edits: [
        [
          UPDATE,
          `for (const batch of batches) {
            const own = accumulateGradients(learner.lossOf, learner.weights, [batch]).gradients;
            learner.update(clipGradients(own, learner.maxNorm), rate);
          }`,
        ],
      ],
    },
    {
      id: "first-batch-only",
      says: "Only the first batch is learned from.",
      edits: [["learner.weights, batches)", "learner.weights, batches.slice(0, 1))"]],
    },
    {
      id: "width-and-warm-up-swapped",
      says: "The schedule gets the width and the warm-up in the wrong order.",
      edits: [["learner.width, learner.warmup", "learner.warmup, learner.width"]],
    },
    {
      id: "step-off-by-one",
      says: "The rate is that of the next step. Steps are counted from 1 already.",
      edits: [["noamRate(step,", "noamRate(step + 1,"]],
    },
    {
      id: "rate-applied-twice",
      says: "The gradients are multiplied by the learning rate. The optimizer does that itself.",
      edits: [[CLIPPED, `${CLIPPED}.map((it) => it.mul(rate))`]],
    },
    {
      id: "gradients-negated",
      says: "The gradients' signs are flipped. The optimizer goes downhill by itself, so this would send it up.",
      edits: [[CLIPPED, `${CLIPPED}.map((it) => it.neg())`]],
    },
  ],
  right: [
    {
      id: "disposed-by-hand",
      bodies: {
        trainStep: `const { loss, gradients } = tf.tidy(() => ${ACCUMULATE});
          const norm = tf.tidy(() => gradientNorm(gradients));
          const clipped = tf.tidy(() => ${CLIPPED});
          learner.update(clipped, noamRate(step, learner.width, learner.warmup));
          tf.dispose([gradients, clipped]);
          return { norm, loss };`,
      },
    },
  ],
};
