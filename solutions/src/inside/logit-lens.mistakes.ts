import type { Variants } from "mtlab/authoring";

const NORMED = "layerNorm(states, model.decoderNorm)";

export const variants: Variants = {
  wrong: [
    {
      id: "no-final-norm",
      says: "The stream is scored as it is. The output embedding has only ever seen states that have been through the final norm.",
      edits: [[NORMED, "states"]],
    },
    {
      id: "norm-for-the-last-only",
      says: "Only the last states go through the final norm. A model that stopped earlier would use it too.",
      edits: [[NORMED, `states === stream.at(-1) ? ${NORMED} : states`]],
    },
    {
      id: "encoder-norm",
      says: "The encoder's final norm is used. These are the decoder's states.",
      edits: [["model.decoderNorm", "model.encoderNorm"]],
    },
    {
      id: "input-embedding",
      says: "The states are scored against the table that the decoder reads from. The table that it writes with need not be the same.",
      edits: [["outputLogits(model,", "outputLogits({ outputEmbedding: model.targetEmbedding },"]],
    },
    {
      id: "raw-logits",
      says: "These are logits, which can't be compared from one depth to the next. Make log-probabilities of them.",
      edits: [["tf.logSoftmax(tf.stack(logits))", "tf.stack(logits)"]],
    },
    {
      id: "probabilities",
      says: "These are probabilities, and their logarithms are wanted.",
      edits: [["tf.logSoftmax(", "tf.softmax("]],
    },
    {
      id: "depths-joined-to-the-batch",
      says: "The depths are joined along the batch's axis. They need an axis of their own, in front.",
      edits: [["tf.stack(", "tf.concat("]],
    },
  ],
  right: [
    {
      id: "shorter-models",
      add: 'import { transformer } from "../transformer/transformer";',
      bodies: {
        logitLens: `return tf.stack(Array.from({ length: model.decoderLayers.length + 1 }, (_, depth) =>
          transformer({ ...model, decoderLayers: model.decoderLayers.slice(0, depth) }, source, target).logSoftmax()));`,
      },
    },
  ],
};
