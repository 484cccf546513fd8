// The shipped model's cross-attention queries and keys, from which lesson 4 draws alignments.
import { EOS, BOS, dense, tf, type Tensor } from "../../lab";
import { loadTranslator } from "../../lab/translate/translator";
import * as reference from "../src";

const SENTENCES = [
  "Elle a acheté une voiture rouge.",
  "Je ne le connais pas.",
  "Le chat noir de mon frère dort.",
];

export async function record(): Promise<Record<string, unknown>> {
  const translator = await loadTranslator({ slots: reference });
  const { model } = translator;
  const sources = await translator.source.encode(SENTENCES);
  const targets = await translator.target.encode(await translator.translate(SENTENCES));

  /** For each layer, the projected queries [T, D] and keys [S, D] of one sentence. */
  function crossInputs(sourceIds: number[], targetIds: number[]): { queries: Tensor; keys: Tensor }[] {
    const source = tf.tensor([[...sourceIds, EOS]], undefined, "int32");
    const target = tf.tensor([[BOS, ...targetIds]], undefined, "int32");
    const memory = reference.encode(model, source);
    const causal = reference.causalMask(targetIds.length + 1);
    return model.decoderLayers.map((layer, index) => {
      // With no final norm of its own, a shorter decoder would give this layer's input.
      let x = reference.embed(target, model.targetEmbedding, model);
      for (const earlier of model.decoderLayers.slice(0, index)) {
        x = reference.decoderLayer(x, memory, earlier, model, causal, reference.paddingMask(source));
      }
      x = reference.residual(x, layer.selfNorm, model, (h) =>
        reference.selfAttention(h, layer.selfAttention, model.heads, causal),
      );
      const asking = model.postNorm ? x : reference.layerNorm(x, layer.crossNorm);
      return {
        queries: dense(asking, layer.crossAttention.query),
        keys: dense(memory, layer.crossAttention.key),
      };
    });
  }
  return {};
}
