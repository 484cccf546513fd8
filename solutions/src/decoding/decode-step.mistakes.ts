import type { Variants } from "mtlab/authoring";

const ATTEND = "return multiHeadAttention(h, self[i], layer.selfAttention, heads);";
const NEW_CACHE = "{ ...cache, position: cache.position + 1, self }";

const pastForgotten = {
  id: "past-forgotten",
  says: "Only the latest keys and values are used, so the token attends to itself alone. It must see the past ones too.",
};
const notExtended = {
  id: "cache-not-extended",
  says: "The cache that comes back doesn't hold this token's keys and values, so the next step won't know that it was there.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "newest-first",
      says: "The latest keys and values are put before the past ones. The cache is in order of position, so the newest comes last.",
      edits: [
        ["[past.keys, latest.keys]", "[latest.keys, past.keys]"],
        ["[past.values, latest.values]", "[latest.values, past.values]"],
      ],
    },
    ...[0, 1, 3].map((axis) => ({
      id: "wrong-axis",
      says: "These are joined along the wrong axis. In [B, H, length, D/H], it is the length that grows.",
      edits: [
        ["latest.keys], 2)", `latest.keys], ${axis})`],
        ["latest.values], 2)", `latest.values], ${axis})`],
      ] as [string, string][],
    })),
    {
      id: "keys-for-values",
      says: "The cache's values are filled with keys. Keys join the keys, and values the values.",
      edits: [["[past.values, latest.values]", "[past.values, latest.keys]"]],
    },
    {
      ...pastForgotten,
      edits: [["if (!past) return latest;", "return latest;"]],
    },
    {
      id: "disposes-the-past",
      says: "This disposes of the past keys and values. They belong to the caller, who frees them when no hypothesis needs them.",
      bodies: {
        remember: `
        if (!past) return latest;
        const joined = { keys: tf.concat([past.keys, latest.keys], 2), values: tf.concat([past.values, latest.values], 2) };
        tf.dispose([past.keys, past.values]);
        return joined;`,
      },
    },
    {
      id: "position-restarts",
      says: "Every token is embedded as if it stood at position 0. The cache knows how many came before it.",
      edits: [["model.targetEmbedding, cache.position)", "model.targetEmbedding, 0)"]],
    },
    {
      id: "position-ahead",
      says: "The token is embedded one position too far on. `cache.position` is already the position of the token that is being fed.",
      edits: [["model.targetEmbedding, cache.position)", "model.targetEmbedding, cache.position + 1)"]],
    },
    {
      id: "position-not-advanced",
      says: "The new cache has the old position, so the next token would be embedded in the same place as this one.",
      edits: [[NEW_CACHE, "{ ...cache, self }"]],
    },
    { ...notExtended, edits: [[NEW_CACHE, "{ ...cache, position: cache.position + 1 }"]] },
    { ...notExtended, edits: [[NEW_CACHE, "cache"]] },
    {
      ...pastForgotten,
      edits: [["remember(cache.self[i],", "remember(undefined,"]],
    },
    {
      ...pastForgotten,
      edits: [
        [
          ATTEND,
          "return multiHeadAttention(h, keysAndValues(h, layer.selfAttention, heads), layer.selfAttention, heads);",
        ],
      ],
    },
    {
      id: "cannot-see-itself",
      says: "The token attends to the past but not to itself. Add its own keys and values before it looks.",
      edits: [
        [ATTEND, "return multiHeadAttention(h, cache.self[i] ?? self[i], layer.selfAttention, heads);"],
      ],
    },
    {
      id: "cache-holds-wrong-values",
      says: "The keys and values are made from the layer's raw input. They must come from what `residual` hands to the block, as the queries do.",
      edits: [["keysAndValues(h,", "keysAndValues(x,"]],
    },
    {
      id: "one-past-for-all-layers",
      says: "Every layer reads the first layer's past. Each layer has keys and values of its own in the cache.",
      edits: [["cache.self[i]", "cache.self[0]"]],
    },
    {
      id: "one-source-for-all-layers",
      says: "Every layer reads the first layer's entry of `cache.cross`. Each layer has its own.",
      edits: [["cache.cross[i]", "cache.cross[0]"]],
    },
    {
      id: "no-source-mask",
      says: "Cross-attention looks at the source's padding. The cache holds the mask that hides it.",
      edits: [["heads, cache.sourceMask)", "heads)"]],
    },
    {
      id: "cross-with-self-weights",
      says: "Cross-attention is run with the self-attention's weights. Each block has its own.",
      edits: [["layer.crossAttention", "layer.selfAttention"]],
    },
    {
      id: "no-feed-forward",
      says: "The layers have no feed-forward block. A step goes through all three blocks, as `decoderLayer` does.",
      edits: [
        ["x = residual(x, layer.feedForwardNorm, model, (h) => feedForward(h, layer.feedForward));", ""],
      ],
    },
    {
      id: "no-final-norm",
      says: "The decoder's final norm is missing between the last layer and the logits.",
      edits: [["layerNorm(x, model.decoderNorm)", "x"]],
    },
    {
      id: "source-embedding",
      says: "The token is looked up in the source's embedding table. The decoder reads the target language.",
      edits: [["model.targetEmbedding", "model.sourceEmbedding"]],
    },
    {
      id: "logits",
      says: "These are logits. A search adds up log-probabilities, so each row must be normalized first.",
      edits: [["tf.logSoftmax(logits)", "logits"]],
    },
    {
      id: "probabilities",
      says: "These are probabilities. A search wants their logarithms, which it can add up.",
      edits: [["tf.logSoftmax(logits)", "tf.softmax(logits)"]],
    },
    {
      id: "length-axis-left",
      says: "The log-probabilities still have an axis for the one position: [B, 1, V]. They should be [B, V].",
      edits: [[".squeeze([1])", ""]],
    },
    {
      id: "squeezes-the-batch",
      says: "With one row in the batch, the batch's axis is squeezed away too. Name the axis that is to go.",
      edits: [["tf.logSoftmax(logits)", "tf.logSoftmax(logits.squeeze())"]],
    },
    {
      id: "changes-the-cache",
      says: "This changes the cache that it was given. A search may go on from that cache again, so build a new object and a new `self` array.",
      edits: [["KeysAndValues[] = [];", "KeysAndValues[] = cache.self;"]],
    },
  ],
  right: [
    {
      id: "loop-and-methods",
      bodies: {
        remember: `return past === undefined ? { ...latest } : { keys: past.keys.concat(latest.keys, -2), values: past.values.concat(latest.values, -2) };`,
        decodeStep: `
        const [batch] = tokens.shape;
        const self = [...cache.self];
        let x = model.dropout(embed(tokens.reshape([batch, 1]), model.targetEmbedding, cache.position));
        for (const [i, layer] of model.decoderLayers.entries()) {
          x = residual(x, layer.selfNorm, model, (h) => {
            self[i] = remember(self[i], keysAndValues(h, layer.selfAttention, model.heads));
            return multiHeadAttention(h, self[i], layer.selfAttention, model.heads, tf.ones([1, cache.position + 1], "bool"));
          });
          x = residual(x, layer.crossNorm, model, (h) => multiHeadAttention(h, cache.cross[i], layer.crossAttention, model.heads, cache.sourceMask));
          x = residual(x, layer.feedForwardNorm, model, (h) => feedForward(h, layer.feedForward));
        }
        const logProbs = outputLogits(model, layerNorm(x, model.decoderNorm)).softmax().log().reshape([batch, -1]);
        return { cache: { position: cache.position + 1, self, cross: cache.cross, sourceMask: cache.sourceMask }, logProbs };`,
      },
    },
  ],
};
