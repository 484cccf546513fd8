// The ideas that the course teaches. The frame calls these functions and contains none of them:
// `solutions/src` fills them, and so do a student's notebooks.
import type { Tensor } from "@tensorflow/tfjs";
import { applyingSettings } from "./block-settings";
import type { IdPair } from "./batch";
import type { LanguageCache, LanguageModel, LanguageStep } from "./language-model";
import type { BeamOptions, Cache, Decoder, Hypothesis, Model, SamplingOptions, StepResult } from "./types";

/** The slots that the frame calls. They call other exercises in turn. */
export interface Slots {
  /** Source ids [B, S] and the decoder's input ids [B, T] → logits [B, T, V]. */
  transformer(model: Model, source: Tensor, target: Tensor): Tensor;
  /** Logits [..., V] and label ids [...] → the mean loss over the labels that aren't `PAD`. */
  smoothedLoss(logits: Tensor, labels: Tensor, smoothing: number): Tensor;
  /** Encodes the source ids [B, S], and gives the cache at position 0. */
  startCache(model: Model, source: Tensor): Cache;
  /** Feeds one token id for each row, [B]. */
  decodeStep(model: Model, tokens: Tensor, cache: Cache): StepResult;
  /** Each search gives the ids of each sentence's translation, without `BOS` or `EOS`. */
  sampleSearch(decoder: Decoder, options: SamplingOptions): number[][];
  greedySearch(decoder: Decoder): number[][];
  beamSearch(decoder: Decoder, options: BeamOptions): number[][];
  /** Each sentence's finished hypotheses. Only n-best lists need it. */
  searchBeams?(decoder: Decoder, beamSize: number): Hypothesis[][];
  /** Feeds ids [B, T] to a language model. Only Llama-style models need it. */
  languageStep?(model: LanguageModel, tokens: Tensor, cache: LanguageCache, mask?: Tensor): LanguageStep;
}

type Layers = Pick<Slots, "startCache" | "decodeStep"> &
  Partial<Pick<Slots, "transformer">> & {
    depths: { encoderLayers: number; decoderLayers: number };
    /** For a model with no encoder: reads a pair as one sequence, and says where in it the source lies. */
    selfAttentionOnly?(pair: IdPair): { length: number; sourceAt: number };
  };

/** What runs a published model that isn't made of the course's layers. The model carries it as `ownLayers`. */
export type OwnLayers = (slots: Pick<Slots, "languageStep">) => Layers;

export function ownLayersOf(model: Model, slots: Partial<Slots>): Layers | undefined {
  return (model as { ownLayers?: OwnLayers }).ownLayers?.(slots);
}

/** Calls `transformer`, and makes sure that it applied the settings of every block. */
export function runTransformer(
  slots: Pick<Slots, "transformer">,
  model: Model,
  source: Tensor,
  target: Tensor,
): Tensor {
  const layers = [...model.encoderLayers, ...model.decoderLayers];
  return applyingSettings(layers, () => slots.transformer(model, source, target));
}

/** The two slots of a search, with the same care. */
export function searchSlots(slots: Pick<Slots, "startCache" | "decodeStep">): typeof slots {
  return {
    startCache: (model, source) =>
      applyingSettings(model.encoderLayers, () => slots.startCache(model, source)),
    decodeStep: (model, tokens, cache) =>
      applyingSettings(model.decoderLayers, () => slots.decodeStep(model, tokens, cache)),
  };
}
