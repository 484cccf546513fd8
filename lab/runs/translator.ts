// Loads a model with its tokenizers, and wraps translating in threads and a progress bar.
import { UserError } from "../shared/errors";
import { startProgress } from "../shared/progress";
import type { Pair } from "../text/corpus";
import type { ModelConfig } from "../translation/model/config";
import { loadVocabularies, type LoadedModel } from "../storage/model-files";
import { measurePerplexity, type Perplexity } from "../translation/model/perplexity";
import type { Slots } from "../translation/model/slots";
import type { Model } from "../translation/model/types";
import type { NamedTensors } from "../translation/model/weights";
import { assembleAnyModel, loadAnyModel } from "../published/any-model";
import { tf, useBackend } from "../tensor";
import { perplexityOf, scoreIds, type PairScore } from "../translation/translate/forced";
import { nBestLines, rankTranslations, type ScoredText } from "../translation/translate/n-best";
import type { SearchOptions } from "../translation/translate/search";
import { translateLines } from "../translation/translate/translate";
import { createPool, defaultPool, type PoolOptions } from "./threads/translating";
import { encodePairs, type Vocabularies } from "../translation/translate/vocabularies";

export interface TranslateOptions extends Partial<SearchOptions> {
  /** Told of each line, by index, with a sentence so long that it is translated in parts. By default a warning. */
  onTooLong?(line: number): void;
}

export interface Translator extends Vocabularies {
  config: ModelConfig;
  model: Model;
  /** Each of the model's tensors once, by a name such as `encoderLayers.0.selfAttention.query.weight`. */
  weights: NamedTensors;
  /** A line for a line, in order, each sentence by itself. A blank line stays blank. By default beam 4. */
  translate(lines: string[], options?: TranslateOptions): Promise<string[]>;
  /** For each line, its `count` best translations with their scores, best first. */
  nBest(lines: string[], count: number, options?: TranslateOptions): Promise<ScoredText[][]>;
  /** How likely the model finds each pair's target, given its source. */
  score(pairs: Pair[]): Promise<PairScore[]>;
  perplexity(pairs: Pair[]): Promise<Perplexity>;
  /** A translator like this one, that uses these tensors as its weights. It copies nothing. */
  withWeights(weights: NamedTensors): Translator;
  /** Frees the weights. */
  dispose(): void;
}

function translatorOf(
  slots: Slots,
  { folder, config, weights, model }: Omit<LoadedModel, "dispose">,
  vocabularies: Vocabularies,
  threads?: PoolOptions,
): Translator {
  const pool = createPool(slots, model, folder, threads);
  const warnTooLong = (line: number): void =>
    console.warn(
      `Line ${line + 1} has a sentence of over ${config.maxLength} pieces. It is translated in parts.`,
    );
  const translator: Translator = {
    config,
    model,
    weights,
    ...vocabularies,
    async translate(lines, options = {}) {
      if (options.search === "mbr")
        return (await translator.nBest(lines, 1, options)).map(([{ text }]) => text);
      const { onTooLong = warnTooLong, ...search } = options;
      const codec = { ...vocabularies, config, onTooLong };
      return translateLines(lines, codec, (sources) => pool.translate(sources, search));
    },
    nBest(lines, count, { onTooLong = warnTooLong, ...search } = {}) {
      const ranker = { slots, model, decode: vocabularies.target.decode };
      return nBestLines(lines, { ...vocabularies, config, onTooLong }, count, async (sources) => {
        const progress = startProgress("Translating", sources.length);
        return rankTranslations(ranker, sources, count, search, progress.update).finally(progress.stop);
      });
    },
    score: async (pairs) => scoreIds(slots, model, await encodePairs(vocabularies, pairs)),
    perplexity: async (pairs) =>
      "ownLayers" in model
        ? perplexityOf(await translator.score(pairs))
        : measurePerplexity(slots, model, await encodePairs(vocabularies, pairs)),
    withWeights(others) {
      const missing = Object.keys(weights).find(
        (name) => String(others[name]?.shape) !== String(weights[name].shape),
      );
      if (missing)
        throw new UserError(
          `withWeights needs every weight of the model, and ${missing} is missing or has another shape.`,
        );
      const loaded = { folder, config, weights: others, model: assembleAnyModel(config, others) };
      return translatorOf(slots, loaded, vocabularies);
    },
    dispose() {
      pool.stop();
      tf.dispose(weights);
    },
  };
  return translator;
}

/** Loads the model in `modelDir`, by default the shipped French-English one, to be run by the code in `slots`. */
export async function loadTranslator(
  { slots, modelDir }: { slots: Slots; modelDir?: string },
  threads?: PoolOptions,
): Promise<Translator> {
  await useBackend();
  const loaded = loadAnyModel(modelDir);
  const vocabularies = await loadVocabularies(loaded.folder, loaded.config).catch((error: unknown) => {
    loaded.dispose();
    throw error;
  });
  threads ??= loaded.config.published ? undefined : await defaultPool(slots);
  return translatorOf(slots, loaded, vocabularies, threads);
}
