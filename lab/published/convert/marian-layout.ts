// How Transformers lays out the weights of Marian and of Pegasus, for importing and for exporting.
import type { Arrays } from "../../tensor/safetensors";

const NAMES: Record<string, string> = {
  encoderLayers: "encoder.layers",
  decoderLayers: "decoder.layers",
  encoderNorm: "encoder.layer_norm",
  decoderNorm: "decoder.layer_norm",
  selfNorm: "self_attn_layer_norm",
  selfAttention: "self_attn",
  crossNorm: "encoder_attn_layer_norm",
  crossAttention: "encoder_attn",
  feedForwardNorm: "final_layer_norm",
  query: "q_proj",
  key: "k_proj",
  value: "v_proj",
  output: "out_proj",
  expand: "fc1",
  contract: "fc2",
  gain: "weight",
};

/** `encoder.layers.0.fc1.weight` for `encoderLayers.0.feedForward.expand.weight`. */
export function theirName(name: string): string {
  return name.replace(".feedForward.", ".").replace(/\w+/g, (part) => NAMES[part] ?? part);
}

/**
 * Gives column d what column `from(d)` held, wherever a weight of ours meets the residual stream. Our positions
 * alternate sines and cosines, and theirs have all sines first, so this turns one model into the other.
 */
export function reorderWidth(arrays: Arrays, width: number, from: (d: number) => number): void {
  for (const [name, { values, shape }] of Object.entries(arrays)) {
    const writes = /Embedding|Norm\.|\.(output|contract)\./.test(name);
    if (!writes && shape.length === 1) continue;
    const run = writes ? 1 : shape[1]; // how many neighbours share one place on the axis
    for (let start = 0; start < values.length; start += width * run) {
      const old = values.slice(start, start + width * run);
      for (let d = 0; d < width; d++) {
        for (let i = 0; i < run; i++) values[start + d * run + i] = old[from(d) * run + i];
      }
    }
  }
}
