import { type EncoderLayerWeights, type Model, type NamedTensors, type Norm } from "mtlab";
import { attentionFromTorch } from "./torch-attention";
import { linearFromTorch } from "./torch-linear";

/** The model that computes what a `Translator` with this state dict does, at test time. */
export function modelFromTorch(state: NamedTensors, heads: number, normFirst: boolean): Model {
  // BEGIN SOLUTION
  const norm = (name: string): Norm => ({ gain: state[`${name}.weight`], bias: state[`${name}.bias`] });
  const layerNames = (side: string): string[] => {
    const names: string[] = [];
    const next = (): string => `core.${side}.layers.${names.length}`;
    while (`${next()}.norm1.weight` in state) names.push(next());
    return names;
  };
  const layer = (name: string, lastNorm: string): EncoderLayerWeights => ({
    selfNorm: norm(`${name}.norm1`),
    selfAttention: attentionFromTorch(state, `${name}.self_attn`),
    feedForwardNorm: norm(`${name}.${lastNorm}`),
    feedForward: {
      expand: linearFromTorch(state, `${name}.linear1`),
      contract: linearFromTorch(state, `${name}.linear2`),
    },
  });
  return {
    sourceEmbedding: state["source.weight"],
    targetEmbedding: state["target.weight"],
    outputEmbedding: state["output.weight"], // [Out, In] is [V, D] already
    encoderLayers: layerNames("encoder").map((name) => layer(name, "norm2")),
    encoderNorm: norm("core.encoder.norm"),
    decoderLayers: layerNames("decoder").map((name) => ({
      ...layer(name, "norm3"),
      crossNorm: norm(`${name}.norm2`),
      crossAttention: attentionFromTorch(state, `${name}.multihead_attn`),
    })),
    decoderNorm: norm("core.decoder.norm"),
    heads,
    postNorm: !normFirst,
    dropout: (x) => x,
  };
  // END SOLUTION
}
