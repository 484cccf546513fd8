// T5, behind the interface of a `Decoder`, so that the searches run it. Its layers differ from the course's in three
// ways: no biases, RMSNorm in place of layer norm, and a learned relative position bias on attention's scores.
// Weights keep the names and the [Out, In] layout that they were published with.
import type { ModelConfig, T5Settings } from "../translation/model/config";
import type { OwnLayers } from "../translation/model/slots";
import type { Cache, KeysAndValues } from "../translation/model/types";
import type { NamedTensors, Shapes } from "../translation/model/weights";
import { dotRows, maskedSoftmax, tf, type Tensor } from "../tensor";
import { BOS, PAD } from "../text/tokenizer/special";

type Side = "encoder" | "decoder";

const PARTS = {
  encoder: ["SelfAttention", "DenseReluDense"],
  decoder: ["SelfAttention", "EncDecAttention", "DenseReluDense"],
};
const positionTable = (side: Side): string => `${side}.block.0.layer.0.SelfAttention.relative_attention_bias`;

export function t5Shapes(config: ModelConfig, { headWidth, buckets, isGated }: T5Settings): Shapes {
  const { embedDim, hiddenDim, heads, targetVocabSize } = config;
  const shapes: Shapes = { shared: [targetVocabSize, embedDim] };
  if (config.embeddings === "untied") shapes.lm_head = shapes.shared;
  for (const side of ["encoder", "decoder"] as const) {
    shapes[positionTable(side)] = [buckets, heads];
    shapes[`${side}.final_layer_norm`] = [embedDim];
    for (let block = 0; block < config[`${side}Layers`]; block++) {
      PARTS[side].forEach((part, i) => {
        const at = `${side}.block.${block}.layer.${i}`;
        const [inward, outward, inner] =
          part === "DenseReluDense"
            ? [isGated ? ["wi_0", "wi_1"] : ["wi"], "wo", hiddenDim]
            : [["q", "k", "v"], "o", heads * headWidth];
        shapes[`${at}.layer_norm`] = [embedDim];
        for (const name of inward) shapes[`${at}.${part}.${name}`] = [inner, embedDim];
        shapes[`${at}.${part}.${outward}`] = [embedDim, inner];
      });
    }
  }
  return shapes;
}

/** Near distances have a bucket each, and far ones share buckets that widen. The encoder has a set for each direction. */
function bucketOf(offset: number, side: Side, { buckets, maxDistance }: T5Settings): number {
  const count = side === "encoder" ? Math.floor(buckets / 2) : buckets;
  const distance = Math.abs(offset);
  const exact = Math.floor(count / 2);
  const logRatio = Math.log(distance / exact) / Math.log(maxDistance / exact);
  const bucket = distance < exact ? distance : exact + Math.floor(logRatio * (count - exact) + 1e-9);
  return (side === "encoder" && offset > 0 ? count : 0) + Math.min(bucket, count - 1);
}

/** GELU by way of tanh, which is 2·sigmoid(2x) − 1. */
function gelu(x: Tensor): Tensor {
  const cubic = x.square().mul(0.044715).add(1).mul(x);
  return x.mul(cubic.mul(Math.sqrt(8 / Math.PI)).sigmoid());
}

export function t5Layers(config: ModelConfig, settings: T5Settings, weights: NamedTensors): OwnLayers {
  const { heads, embedDim } = config;
  const project = (x: Tensor, name: string): Tensor => dotRows(x, weights[name]);
  const projectHeads = (x: Tensor, name: string): Tensor =>
    tf.transpose(project(x, name).reshape([...x.shape.slice(0, 2), heads, -1]), [0, 2, 1, 3]);
  const keysAndValues = (x: Tensor, at: string): KeysAndValues => ({
    keys: projectHeads(x, `${at}.k`),
    values: projectHeads(x, `${at}.v`),
  });
  const rmsNorm = (x: Tensor, name: string): Tensor =>
    tf.mul(tf.square(x).mean(-1, true).add(settings.epsilon).rsqrt(), x).mul(weights[name]);

  function attend(x: Tensor, at: string, memory: KeysAndValues, bias?: Tensor, mask?: Tensor): Tensor {
    const scores = projectHeads(x, `${at}.q`).matMul(memory.keys, false, true); // not divided by √W
    const mixed = maskedSoftmax(bias ? scores.add(bias) : scores, mask).matMul(memory.values);
    return project(tf.transpose(mixed, [0, 2, 1, 3]).reshape([...x.shape.slice(0, 2), -1]), `${at}.o`);
  }

  /** [H, T, start + T], for T queries from position `start` on. In the decoder it also hides the future. */
  function positionBias(side: Side, start: number, length: number): Tensor {
    const table = weights[positionTable(side)].dataSync();
    const bias = tf.buffer([heads, length, start + length]);
    for (let query = 0; query < length; query++) {
      for (let key = 0; key < start + length; key++) {
        const offset = key - start - query;
        const row = bucketOf(offset, side, settings);
        const isHidden = side === "decoder" && offset > 0;
        for (let head = 0; head < heads; head++)
          bias.set(isHidden ? -1e9 : table[row * heads + head], head, query, key);
      }
    }
    return bias.toTensor();
  }

  /** Runs one side on ids [B, T] that follow those in the cache. */
  function stack(side: Side, ids: Tensor, cache: Cache): { states: Tensor; self: KeysAndValues[] } {
    const bias = positionBias(side, cache.position, ids.shape[1] as number);
    const self: KeysAndValues[] = [];
    const parts: Record<string, (x: Tensor, at: string, block: number) => Tensor> = {
      SelfAttention(x, at, block) {
        const past = cache.self[block];
        const fresh = keysAndValues(x, at);
        const joined = (part: keyof KeysAndValues): Tensor =>
          tf.keep(past ? past[part].concat(fresh[part], 2) : fresh[part]);
        if (side === "encoder") return attend(x, at, fresh, bias, cache.sourceMask);
        return attend(x, at, (self[block] = { keys: joined("keys"), values: joined("values") }), bias);
      },
      EncDecAttention: (x, at, block) => attend(x, at, cache.cross[block], undefined, cache.sourceMask),
      DenseReluDense(x, at) {
        if (!settings.isGated) return project(project(x, `${at}.wi`).relu(), `${at}.wo`);
        return project(gelu(project(x, `${at}.wi_0`)).mul(project(x, `${at}.wi_1`)), `${at}.wo`);
      },
    };
    let states = tf.gather(weights.shared, ids);
    for (let block = 0; block < config[`${side}Layers`]; block++) {
      PARTS[side].forEach((part, i) => {
        const at = `${side}.block.${block}.layer.${i}`;
        const before = states;
        states = tf.tidy(() =>
          before.add(parts[part](rmsNorm(before, `${at}.layer_norm`), `${at}.${part}`, block)),
        );
        before.dispose();
      });
    }
    return { states: rmsNorm(states, `${side}.final_layer_norm`), self };
  }

  function startCache(source: Tensor): Cache {
    const sourceMask = tf.notEqual(source, PAD).expandDims(1).expandDims(1);
    const empty = { position: 0, self: [], cross: [], sourceMask };
    const { states } = stack("encoder", source, empty);
    const cross = Array.from({ length: config.decoderLayers }, (_, block) =>
      keysAndValues(states, `decoder.block.${block}.layer.1.EncDecAttention`),
    );
    return { ...empty, cross };
  }

  // T5 starts from its padding token, so `BOS` is a copy of it that must never be generated.
  const suppressBos = new Float32Array(config.targetVocabSize).fill(-1e9, BOS, BOS + 1);
  const logitsOf = (states: Tensor): Tensor =>
    project(
      settings.scalesOutput ? states.div(Math.sqrt(embedDim)) : states,
      weights.lm_head ? "lm_head" : "shared",
    ).add(tf.tensor1d(suppressBos));

  return () => ({
    depths: config,
    startCache: (_, source) => startCache(source),
    decodeStep(_, tokens, cache) {
      const { states, self } = stack("decoder", tokens.expandDims(1), cache);
      return {
        logProbs: logitsOf(states.squeeze([1])).logSoftmax(),
        cache: { ...cache, position: cache.position + 1, self },
      };
    },
    transformer(_, source, target) {
      const { states, self } = stack("decoder", target, startCache(source));
      for (const { keys, values } of self) tf.dispose([keys, values]);
      return logitsOf(states);
    },
  });
}
