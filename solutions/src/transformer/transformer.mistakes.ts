import type { Variants } from "mtlab/authoring";

const SOURCE = "model.dropout(embed(source, model.sourceEmbedding, 0))";
const TARGET = "model.dropout(embed(target, model.targetEmbedding, 0))";
const ENCODER = "x = encoderLayer(x, sourceMask, layer, model)";
const DECODER = "x = decoderLayer(x, memory, sourceMask, layer, model)";
const LOGITS = "dotRows(states, model.outputEmbedding)";

/** One mistake, as it is made in `encode` and as it is made in `decode`. */
const onEitherSide = (id: string, says: string, ...edits: [string, string][]) =>
  edits.map((edit) => ({ id, says, edits: [edit] }));

export const variants: Variants = {
  wrong: [
    ...onEitherSide(
      "final-norm-missing",
      "The final norm is missing. Pre-norm layers never normalize the stream itself, so each stack ends with a norm of its own.",
      ["layerNorm(x, model.encoderNorm)", "x"],
      ["layerNorm(x, model.decoderNorm)", "x"],
    ),
    ...onEitherSide(
      "final-norm-only-in-pre-norm",
      "The final norm is skipped for a post-norm model. In this course both kinds have it.",
      ["layerNorm(x, model.encoderNorm)", "model.postNorm ? x : layerNorm(x, model.encoderNorm)"],
      ["layerNorm(x, model.decoderNorm)", "model.postNorm ? x : layerNorm(x, model.decoderNorm)"],
    ),
    ...onEitherSide(
      "other-sides-norm",
      "The final norm is the other stack's. The encoder and the decoder each have their own.",
      ["model.encoderNorm", "model.decoderNorm"],
      ["model.decoderNorm", "model.encoderNorm"],
    ),
    ...onEitherSide(
      "other-sides-table",
      "The ids are looked up in the other language's table. The shipped model shares one, but other models don't.",
      ["model.sourceEmbedding", "model.targetEmbedding"],
      ["model.targetEmbedding", "model.sourceEmbedding"],
    ),
    ...onEitherSide(
      "positions-from-one",
      "The sentence is embedded from position 1. A whole sentence starts at 0.",
      ["sourceEmbedding, 0", "sourceEmbedding, 1"],
      ["targetEmbedding, 0", "targetEmbedding, 1"],
    ),
    ...onEitherSide(
      "positions-never-added",
      "The ids are looked up, but get no positions. `embed` does both.",
      [
        SOURCE,
        "model.dropout(tf.gather(model.sourceEmbedding, source).mul(model.sourceEmbedding.shape[1] ** 0.5))",
      ],
      [
        TARGET,
        "model.dropout(tf.gather(model.targetEmbedding, target).mul(model.targetEmbedding.shape[1] ** 0.5))",
      ],
    ),
    ...onEitherSide(
      "no-embedding-dropout",
      "The embeddings don't go through the model's dropout. It does nothing at evaluation, but training needs it.",
      [SOURCE, "embed(source, model.sourceEmbedding, 0)"],
      [TARGET, "embed(target, model.targetEmbedding, 0)"],
    ),
    ...onEitherSide(
      "first-layer-only",
      "Only the first layer is used. The result of each must go on to the next, for as many as the model has.",
      ["of model.encoderLayers", "of model.encoderLayers.slice(0, 1)"],
      ["of model.decoderLayers", "of model.decoderLayers.slice(0, 1)"],
    ),
    ...onEitherSide(
      "layers-not-chained",
      "Every layer reads the embeddings, so only the last one counts. Each must read the result of the one before.",
      ["of model.encoderLayers", "of model.encoderLayers.slice(-1)"],
      ["of model.decoderLayers", "of model.decoderLayers.slice(-1)"],
    ),
    ...onEitherSide(
      "layer-results-dropped",
      "The layers have no effect. Tensors never change in place, so each layer's result must be kept.",
      [ENCODER, ENCODER.slice(4)],
      [DECODER, DECODER.slice(4)],
    ),
    ...onEitherSide(
      "final-norm-in-the-loop",
      "The final norm is applied after every layer. It comes once, after the last.",
      [
        `${ENCODER}; return layerNorm(x, model.encoderNorm)`,
        `x = layerNorm(${ENCODER.slice(4)}, model.encoderNorm); return x`,
      ],
      [
        `${DECODER}; return layerNorm(x, model.decoderNorm)`,
        `x = layerNorm(${DECODER.slice(4)}, model.decoderNorm); return x`,
      ],
    ),
    ...onEitherSide(
      "no-source-mask",
      "The source's padding is not masked, so a sentence's result changes with the others in its batch.",
      ["encoderLayer(x, sourceMask,", "encoderLayer(x, undefined,"],
      ["memory, sourceMask, layer", "memory, undefined, layer"],
    ),
    {
      id: "target-padding-mask",
      says: "The decoder's layers get the target's padding mask. They use it to look at the memory, so it must be the source's.",
      edits: [["memory, sourceMask, layer", "memory, paddingMask(target), layer"]],
    },
    {
      id: "decoder-depth-of-encoder",
      says: "The decoder runs as many layers as the encoder has. The two stacks may differ in depth.",
      edits: [["of model.decoderLayers", "of model.decoderLayers.slice(0, model.encoderLayers.length)"]],
    },
    {
      id: "dropout-at-evaluation",
      says: "Two calls on the same input give different results, so dropout is on at evaluation. Use the model's own, which knows when to do nothing.",
      add: "let seed = 1; const drop = (x) => tf.dropout(x, 0.1, undefined, seed++);",
      edits: [
        [SOURCE, SOURCE.replace("model.dropout", "drop")],
        [TARGET, TARGET.replace("model.dropout", "drop")],
      ],
    },
    {
      id: "probabilities-for-logits",
      says: "These are probabilities. Return the raw scores: the loss and the searches take the softmax themselves.",
      edits: [[LOGITS, `${LOGITS}.softmax()`]],
    },
    {
      id: "log-probabilities-for-logits",
      says: "These are log-probabilities. Return the raw scores: the loss and the searches normalize them themselves.",
      edits: [[LOGITS, `tf.logSoftmax(${LOGITS})`]],
    },
    {
      id: "output-from-target-table",
      says: "The states are scored against the target's input table. The shipped model shares one table, but other models have a separate one for the output.",
      edits: [["model.outputEmbedding", "model.targetEmbedding"]],
    },
    ...onEitherSide(
      "logits-scaled",
      "The logits are scaled by √D. They are plain dot products.",
      [LOGITS, `${LOGITS}.mul(Math.sqrt(states.shape.at(-1)))`],
      [LOGITS, `${LOGITS}.div(Math.sqrt(states.shape.at(-1)))`],
    ),
    {
      id: "states-for-logits",
      says: "The decoder's states are returned as they are, D wide. They must still be scored against the V tokens.",
      edits: [
        [
          "outputLogits(model, decode(model, target, memory, source))",
          "decode(model, target, memory, source)",
        ],
      ],
    },
    {
      id: "sides-swapped",
      says: "The encoder reads the target and the decoder the source. It is the other way round.",
      bodies: {
        transformer: "return outputLogits(model, decode(model, source, encode(model, target), target));",
      },
    },
    {
      id: "target-padding-mask",
      says: "The decoder's layers get the target's padding mask. They use it to look at the memory, so it must be the source's.",
      edits: [["decode(model, target, memory, source))", "decode(model, target, memory, target))"]],
    },
  ],
  right: [
    { id: "plain-product", edits: [[LOGITS, "tf.matMul(states, model.outputEmbedding, false, true)"]] },
    {
      id: "reduce-and-own-settings",
      bodies: {
        encode: `const { heads, postNorm, dropout } = model;
          const step = (x, layer) => encoderLayer(x, paddingMask(source), layer, { heads, postNorm, dropout });
          return tf.tidy(() => layerNorm(model.encoderLayers.reduce(step, ${SOURCE}), model.encoderNorm));`,
      },
    },
  ],
};
