// What a Transformer is made of. Shapes use one alphabet: B sentences, S source length, T target length,
// D model width, F feed-forward width, H heads, V vocabulary, K beams.
// A mask is a bool tensor, and true means "may look here".
import type { Tensor } from "@tensorflow/tfjs";
import type { Dense } from "../../tensor";

/** A layer norm's learned `gain` and `bias`, each [D]. */
export interface Norm {
  gain: Tensor;
  bias: Tensor;
}

/** The four projections of one attention block, each from D to D. */
export interface AttentionWeights {
  query: Dense;
  key: Dense;
  value: Dense;
  output: Dense;
}

/** `expand` goes from D to F, and `contract` from F back to D. */
export interface FeedForwardWeights {
  expand: Dense;
  contract: Dense;
}

/** Two blocks, each with its own norm. */
export interface EncoderLayerWeights {
  selfNorm: Norm;
  selfAttention: AttentionWeights;
  feedForwardNorm: Norm;
  feedForward: FeedForwardWeights;
}

/** An encoder layer's blocks, and between them one that reads the source. */
export interface DecoderLayerWeights extends EncoderLayerWeights {
  crossNorm: Norm;
  crossAttention: AttentionWeights;
}

/** Everything that is learned. With shared embeddings the three tables, each [V, D], are one tensor. */
export interface Weights {
  sourceEmbedding: Tensor;
  targetEmbedding: Tensor;
  outputEmbedding: Tensor;
  encoderLayers: EncoderLayerWeights[];
  encoderNorm: Norm;
  decoderLayers: DecoderLayerWeights[];
  decoderNorm: Norm;
}

/** What a layer must know besides its weights. */
export interface Settings {
  heads: number;
  /** False: normalize a block's input (pre-norm). True: normalize after the residual sum. */
  postNorm: boolean;
  /** Drops values at random in training. At evaluation it changes nothing. */
  dropout(x: Tensor): Tensor;
}

/** Weights and settings together, so a model can be passed wherever `Settings` are asked for. */
export interface Model extends Weights, Settings {}

/** What attention looks at, already split into heads: both are [B, H, length, D/H]. */
export interface KeysAndValues {
  keys: Tensor;
  values: Tensor;
}

/** What the decoder remembers between steps. Each row is one hypothesis. */
export interface Cache {
  /** How many tokens have been fed so far, which is the position of the next one. */
  position: number;
  /** For each layer, the keys and values of those tokens: [B, H, position, D/H]. Empty at position 0. */
  self: KeysAndValues[];
  /** For each layer, the keys and values of the encoded source: [B, H, S, D/H]. */
  cross: KeysAndValues[];
  /** [B, 1, 1, S] */
  sourceMask: Tensor;
}

/** One step's log-probabilities of the next token, [B, V], and the cache with that step added. */
export interface StepResult {
  logProbs: Tensor;
  cache: Cache;
}

/**
 * A model at work on a batch of sentences, as a search sees it: plain numbers in, plain numbers out.
 * It holds one row for each hypothesis, and begins with one empty row for each sentence.
 */
export interface Decoder {
  /** For each sentence, the most tokens that a search may produce, end-of-sentence included. */
  maxLengths: number[];
  /** Feeds each row its latest token (`BOS` at first). Gives each row's V log-probabilities of the next. */
  step(tokens: number[]): Float32Array[];
  /** Keeps these rows, in this order. A row may be named twice, or left out: `[2, 0, 0]`. */
  select(rows: number[]): void;
  /** Goes back to the start, with one empty row for each sentence. */
  restart(): void;
}

export interface SamplingOptions {
  /** Log-probabilities are divided by this: below 1 is more careful, above 1 more daring. */
  temperature: number;
  /** The next uniform number in [0, 1) from that sentence's own seeded stream. */
  random(sentence: number): number;
}

export interface BeamOptions {
  beamSize: number;
  /** α: a finished hypothesis is ranked by its score over length^α. */
  lengthPenalty: number;
  /** Taken off the log-probability of each `UNK`. */
  unkPenalty: number;
}

/** A translation in the making. */
export interface Hypothesis {
  /** What has been produced: no `BOS`, and `EOS` last if it has ended. */
  tokens: number[];
  /** The sum of those tokens' log-probabilities. */
  score: number;
}

/** A hypothesis one token longer than its parent. */
export interface Candidate extends Hypothesis {
  /** Its parent's index in the beam that was extended. */
  parent: number;
}
