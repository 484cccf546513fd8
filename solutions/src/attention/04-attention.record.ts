// The shipped model's cross-attention queries and keys, from which lesson 4 draws alignments.
import { BOS, dense, EOS, loadTranslator, tf, type Model, type Tensor } from "mtlab";
import * as reference from "..";

const SENTENCES = [
  "Elle a acheté une voiture rouge.",
  "Je ne le connais pas.",
  "Le chien de mon frère est noir.",
];

interface Projections {
  queries: Tensor;
  keys: Tensor;
}

/** For each decoder layer, the cross-attention's queries [1, T, D] and keys [1, S, D]. */
function project(model: Model, sourceIds: number[], targetIds: number[]): Projections[] {
  const [source, target] = [
    [...sourceIds, EOS],
    [BOS, ...targetIds],
  ].map((ids) => tf.tensor([ids], undefined, "int32"));
  const memory = reference.encode(model, source);
  const causal = reference.causalMask(targetIds.length + 1);
  let x = reference.embed(target, model.targetEmbedding, 0);
  return model.decoderLayers.map((layer) => {
    const attend = (h: Tensor): Tensor =>
      reference.selfAttention(h, layer.selfAttention, model.heads, causal);
    const attended = reference.residual(x, layer.selfNorm, model, attend);
    const asking = model.postNorm ? attended : reference.layerNorm(attended, layer.crossNorm);
    x = reference.decoderLayer(x, memory, reference.paddingMask(source), layer, model);
    return {
      queries: dense(asking, layer.crossAttention.query),
      keys: dense(memory, layer.crossAttention.key),
    };
  });
}

/** How firmly the heads agree on one word. The final stop and `EOS` don't count: idle heads rest there. */
function sharpness({ queries, keys }: Projections, heads: number): number {
  const weights = reference.attentionWeights(
    reference.splitHeads(queries, heads),
    reference.splitHeads(keys, heads),
  );
  return weights
    .mean([0, 1])
    .slice([0, 0], [-1, (keys.shape[1] as number) - 2])
    .max(-1)
    .mean()
    .dataSync()[0];
}

export async function record(): Promise<Record<string, unknown>> {
  const { model, source, target, translate, dispose } = await loadTranslator({ slots: reference });
  const [sources, targets] = [
    await source.encode(SENTENCES),
    await target.encode(await translate(SENTENCES)),
  ];
  const projections = sources.map((ids, i) => project(model, ids, targets[i]));
  const scores = model.decoderLayers.map((_, layer) =>
    projections.reduce((sum, all) => sum + sharpness(all[layer], model.heads), 0),
  );
  const clearest = scores.indexOf(Math.max(...scores));
  const examples = projections.map((all, i) => ({
    source: [...sources[i], EOS].map((id) => source.piece(id)),
    target: [...targets[i], EOS].map((id) => target.piece(id)),
    queries: all[clearest].queries.squeeze([0]).arraySync(),
    keys: all[clearest].keys.squeeze([0]).arraySync(),
  }));
  dispose();
  return { alignments: { heads: model.heads, examples } };
}
