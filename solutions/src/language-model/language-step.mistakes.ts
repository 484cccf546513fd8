import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "always-from-zero",
      says: "The new tokens are turned as if they began the text. They begin at the cache's position.",
      edits: [["rotaryAngles(cache.position,", "rotaryAngles(0,"]],
    },
    {
      id: "embedding-scaled",
      says: "The embeddings are multiplied by √D, as in lesson 5. This model takes them as they are.",
      edits: [
        [
          "tf.gather(model.embedding, tokens);",
          "tf.gather(model.embedding, tokens).mul(Math.sqrt(model.embedding.shape[1]));",
        ],
      ],
    },
    {
      id: "one-step-only",
      says: "The position goes up by 1, however many tokens were fed.",
      edits: [["cache.position + length", "cache.position + 1"]],
    },
    {
      id: "position-restarts",
      says: "The new position counts only the tokens just fed. It must count the earlier ones too.",
      edits: [["cache.position + length", "length"]],
    },
    {
      id: "first-layers-past",
      says: "Every block gets the first block's keys and values. Each has its own.",
      edits: [["cache.layers[i]", "cache.layers[0]"]],
    },
    {
      id: "blocks-not-chained",
      says: "Every block reads the embeddings. Each must read the output of the one before it.",
      edits: [["languageBlock(x,", "languageBlock(tf.gather(model.embedding, tokens),"]],
    },
    {
      id: "mask-dropped",
      says: "The mask never reaches the blocks, so tokens see their future.",
      edits: [["cache.layers[i], mask)", "cache.layers[i])"]],
    },
    {
      id: "no-final-norm",
      says: "The final norm is missing.",
      edits: [["rmsNorm(x, model.finalGain, model.epsilon)", "x"]],
    },
    {
      id: "first-token",
      says: "The prediction is made from the first token's state. The next token follows the last.",
      edits: [["states.slice([0, length - 1])", "states.slice([0, 0], [-1, 1])"]],
    },
    {
      id: "input-table",
      says: "The logits come from the input's table. Some models have another one for the output.",
      edits: [["model.outputEmbedding", "model.embedding"]],
    },
    {
      id: "logits",
      says: "These are logits. They become log-probabilities only through a log-softmax.",
      edits: [
        ["tf.logSoftmax(dotRows(last, model.outputEmbedding))", "dotRows(last, model.outputEmbedding)"],
      ],
    },
    {
      id: "old-cache",
      says: "`languageStep` gives back the cache that it was given. Return the longer one.",
      edits: [["cache: longer };", "cache };"]],
    },
  ],
  right: [
    {
      id: "all-logits",
      bodies: {
        languageStep: `
        const result = languageStates(model, tokens, cache, mask);
        const all = dotRows(result.states, model.outputEmbedding).logSoftmax();
        return { cache: result.cache, logProbs: tf.unstack(all, 1).at(-1) };`,
      },
    },
  ],
};
