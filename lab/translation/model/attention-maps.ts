// Where a model looks. The slots return no attention weights, so these are caught as they leave the
// softmax: the pictures then show what the code really computed, be it the reference's or a student's.
import { UserError } from "../../shared/errors";
import { tf, type Tensor } from "../../tensor";
import { withEachSoftmax } from "../../tensor/kernels/engine";
import { pairTensors, type IdPair } from "./batch";
import { ownLayersOf, runTransformer, type Slots } from "./slots";
import type { Model } from "./types";

/** Weights by layer, head, query and key. S counts the source's `EOS`, and T the translation's `BOS`. */
export interface AttentionMaps {
  /** [layers, H, S, S] */
  encoder: number[][][][];
  /** [layers, H, T, T] */
  decoder: number[][][][];
  /** [layers, H, T, S] */
  cross: number[][][][];
}

const UNSHOWABLE =
  "This code's attention can't be shown: each block must call maskedSoftmax or tf.softmax once, for all its heads.";

/** Every attention of the model as it reads one source and its translation: ids with no `BOS` or `EOS`. */
export function attentionMaps(slots: Pick<Slots, "transformer">, model: Model, pair: IdPair): AttentionMaps {
  const own = ownLayersOf(model, slots);
  const found: ArrayLike<number>[] = [];
  const keep = (weights: Tensor): Tensor => (found.push(weights.dataSync()), weights);
  const sequence = withEachSoftmax(keep, () =>
    tf.tidy(() => {
      if (own?.selfAttentionOnly) return own.selfAttentionOnly(pair);
      const { source, target } = pairTensors([pair]);
      if (own?.transformer) own.transformer(model, source, target);
      else runTransformer(slots, model, source, target);
    }),
  );
  const next = (queries: number, keys: number): number[][][] => {
    const values = found.shift();
    const shape = [model.heads, queries, keys];
    if (values?.length !== tf.util.sizeFromShape(shape)) throw new UserError(UNSHOWABLE);
    return tf.util.toNestedArray(shape, Float32Array.from(values)) as number[][][];
  };
  const sourceLength = pair.source.length + 1;
  const targetLength = pair.target.length + 1;
  const { encoderLayers, decoderLayers } = own?.depths ?? {
    encoderLayers: model.encoderLayers.length,
    decoderLayers: model.decoderLayers.length,
  };
  if (sequence) {
    // A language model has one attention over prompt and reply, of which the three maps are parts.
    const { length, sourceAt } = sequence;
    const whole = Array.from({ length: decoderLayers }, () => next(length, length));
    const source = [sourceAt, sourceAt + sourceLength];
    const target = [length - targetLength];
    const part = (rows: number[], columns: number[]): number[][][][] =>
      whole.map((heads) => heads.map((map) => map.slice(...rows).map((row) => row.slice(...columns))));
    return { encoder: part(source, source), decoder: part(target, target), cross: part(target, source) };
  }
  const encoder = Array.from({ length: encoderLayers }, () => next(sourceLength, sourceLength));
  const layers = Array.from({ length: decoderLayers }, () => [
    next(targetLength, targetLength),
    next(targetLength, sourceLength),
  ]);
  return { encoder, decoder: layers.map(([self]) => self), cross: layers.map(([, cross]) => cross) };
}
