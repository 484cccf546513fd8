// A language model as a translator, behind the interface of a `Decoder`. The source goes into a prompt, and the
// model's reply is the translation. The slot `languageStep` runs its layers.
import { UserError } from "../shared/errors";
import type { LlamaSettings } from "../translation/model/config";
import type { LanguageModel } from "../translation/model/language-model";
import type { OwnLayers } from "../translation/model/slots";
import type { Cache, StepResult } from "../translation/model/types";
import { tf, type Tensor } from "../tensor";
import { EOS, PAD, UNK } from "../text/tokenizer/special";

/** How many positions of a prompt are fed at once, which bounds the memory that a step takes. */
const TOKENS_AT_ONCE = 512;

/** [B, 1, T, start + T]: a token sees the real tokens up to itself. Padding sees itself, so that no row is empty. */
function attentionMask(padding: number[], start: number, length: number): Tensor {
  const mask = tf.buffer([padding.length, 1, length, start + length], "bool");
  padding.forEach((count, row) => {
    for (let query = 0; query < length; query++) {
      const first = (row * length + query) * (start + length);
      mask.values.fill(1, first + Math.min(count, start + query), first + start + query + 1);
    }
  });
  return mask.toTensor();
}

/** `ownIds` holds the model's own id for each of ours. */
export function promptedLayers(
  model: LanguageModel,
  { before, after, ends, lineEnds = [] }: LlamaSettings,
  ownIds: Int32Array,
): OwnLayers {
  /** From the model's ids to ours. Every token that ends a reply counts as `EOS`, and only that follows a line's end. */
  function toOurIds(logProbs: Tensor, fed: number[]): Tensor {
    const [rows, size] = logProbs.shape as number[];
    const theirs = Float32Array.from(logProbs.dataSync());
    const ours = new Float32Array(rows * ownIds.length);
    for (let row = 0; row < rows; row++) {
      const from = theirs.subarray(row * size);
      const to = ours.subarray(row * ownIds.length);
      const best = Math.max(...ends.map((id) => from[id]));
      const ending = best + Math.log(ends.reduce((sum, id) => sum + Math.exp(from[id] - best), 0));
      for (const id of ends) from[id] = -Infinity;
      for (let id = 0; id < ownIds.length; id++) to[id] = from[ownIds[id]];
      to.fill(-Infinity, 0, UNK + 1)[EOS] = ending;
      if (lineEnds.includes(ownIds[fed[row]])) to.fill(-Infinity)[EOS] = 0;
    }
    return tf.tensor(ours, [rows, ownIds.length]);
  }

  function promptOf(source: number[]): number[] {
    const ids = source.flatMap((id) => (id === PAD || id === EOS ? [] : ownIds[id]));
    // With `lineEnds`, a source is encoded together with the line break that `after` begins with.
    const hasBreak = lineEnds.length > 0 && [...ends, ...lineEnds].includes(ids[ids.length - 1]);
    return [...before, ...ids, ...after.slice(hasBreak ? 1 : 0)];
  }

  return ({ languageStep }) => {
    if (!languageStep)
      throw new UserError("A Llama-style model is run by the slot languageStep, which was not given.");
    // Lesson 14 doesn't ask for scaled positions, so a right answer may pass them over.
    let hasReadScales = !model.rotaryScales;
    const watched = {
      ...model,
      get rotaryScales() {
        hasReadScales = true;
        return model.rotaryScales;
      },
    };
    // The cache's `sourceMask` holds how much padding each row begins with, so that it follows its row in a search.
    const feed = (ids: number[][], { position, self, ...rest }: Cache): StepResult => {
      const mask = attentionMask(Array.from(rest.sourceMask.dataSync()), position, ids[0].length);
      const tokens = tf.tensor2d(ids, undefined, "int32");
      const { logProbs, cache } = languageStep(watched, tokens, { position, layers: self }, mask);
      if (!hasReadScales)
        throw new UserError(
          "This model scales its rotary positions, and your languageStates doesn't. Multiply the angles there by `model.rotaryScales ?? 1`.",
        );
      return { logProbs, cache: { ...rest, position: cache.position, self: cache.layers } };
    };
    /** Rotary positions count only distances, so prompts are padded on the left. */
    const start = (rows: number[][]): Cache => {
      const longest = Math.max(...rows.map((row) => row.length));
      const padding = rows.map((row) => longest - row.length);
      const padded = rows.map((row, i) => [...new Array<number>(padding[i]).fill(0), ...row]);
      const sourceMask = tf.tensor1d(padding, "int32");
      const stride = Math.ceil(TOKENS_AT_ONCE / rows.length);
      let cache: Cache = { position: 0, self: [], cross: [], sourceMask };
      for (let from = 0; from < longest; from += stride) {
        const past = cache;
        const ids = padded.map((row) => row.slice(from, from + stride));
        tf.tidy(() => (cache = feed(ids, past).cache).self.flatMap(({ keys, values }) => [keys, values]));
        for (const { keys, values } of past.self) tf.dispose([keys, values]);
      }
      return cache;
    };
    // The prompt's last token is held back, and stands in for the `BOS` that a search feeds first.
    const ownId = (id: number): number => (id <= UNK ? after[after.length - 1] : ownIds[id]);
    return {
      depths: { encoderLayers: 0, decoderLayers: model.blocks.length },
      startCache: (_, source) =>
        start((source.arraySync() as number[][]).map((row) => promptOf(row).slice(0, -1))),
      decodeStep(_, tokens, cache) {
        const fed: number[] = Array.from(tokens.dataSync());
        const ids = fed.map((id) => [ownId(id)]);
        const { logProbs, cache: next } = feed(ids, cache);
        return { logProbs: toOurIds(logProbs, fed), cache: next };
      },
      selfAttentionOnly({ source, target }) {
        const ids = [...promptOf(source), ...target.map(ownId)];
        feed([ids], { position: 0, self: [], cross: [], sourceMask: tf.zeros([1], "int32") });
        return { length: ids.length, sourceAt: before.length };
      },
    };
  };
}
