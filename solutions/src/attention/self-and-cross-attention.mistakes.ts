import type { Variants } from "mtlab/authoring";

const CAUSAL = `import { causalMask } from "./masks";`;

const targetMask = {
  id: "target-mask-used",
  says: "A causal mask is used on the source. That is the target's mask: every target position may read the whole source, apart from its padding.",
  add: CAUSAL,
};
const looksAtItself = {
  id: "memory-ignored",
  says: "The translation looks at itself, and never at the source. The keys and values must come from the memory.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "self-mask-not-passed",
      says: "Self-attention drops its mask, so it looks at padding and into the future.",
      edits: [["weights, heads, mask);", "weights, heads);"]],
    },
    {
      id: "always-causal",
      says: "Self-attention makes a causal mask of its own. The encoder uses this function too, and may look ahead: the caller chooses the mask.",
      add: CAUSAL,
      edits: [["weights, heads, mask);", "weights, heads, causalMask(x.shape[1]));"]],
    },
    {
      id: "always-causal",
      says: "Self-attention makes a causal mask of its own. The encoder uses this function too, and may look ahead: the caller chooses the mask.",
      add: CAUSAL,
      edits: [["weights, heads, mask);", "weights, heads, mask.logicalAnd(causalMask(x.shape[1])));"]],
    },
    {
      id: "queries-and-memory-swapped",
      says: "The source asks and the translation answers, which is the wrong way round. Queries come from the translation; keys and values from the memory.",
      edits: [["multiHeadAttention(x, keysAndValues(memory,", "multiHeadAttention(memory, keysAndValues(x,"]],
    },
    { ...looksAtItself, edits: [["keysAndValues(memory,", "keysAndValues(x,"]] },
    {
      id: "translation-ignored",
      says: "The source looks at itself, and the translation plays no part. The queries must come from the translation.",
      edits: [
        ["multiHeadAttention(x, keysAndValues(memory,", "multiHeadAttention(memory, keysAndValues(memory,"],
      ],
    },
    {
      id: "no-source-mask",
      says: "The source's padding mask is not used, so a translation would change with the other sentences in its batch.",
      edits: [["weights, heads, sourceMask);", "weights, heads);"]],
    },
    { ...targetMask, edits: [["weights, heads, sourceMask);", "weights, heads, causalMask(x.shape[1]));"]] },
    {
      ...targetMask,
      edits: [
        ["weights, heads, sourceMask);", "weights, heads, sourceMask.logicalAnd(causalMask(x.shape[1])));"],
      ],
    },
  ],
  right: [
    {
      id: "self-as-cross",
      bodies: { selfAttention: "return crossAttention(x, x, weights, heads, mask);" },
    },
    {
      id: "named-steps",
      bodies: {
        crossAttention: `const { keys, values } = keysAndValues(memory, weights, heads);
          return tf.tidy(() => multiHeadAttention(x, { keys, values }, weights, heads, sourceMask));`,
      },
    },
  ],
};
