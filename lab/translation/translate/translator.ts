// A model with its tokenizers: text in, text out.
import { UserError } from "../../shared/errors";
import type { Pair } from "../../text/corpus";
import type { ModelConfig } from "../model/config";
import type { LoadedModel } from "../model/files";
import { measurePerplexity, type Perplexity } from "../model/perplexity";
import type { Slots } from "../model/slots";
import type { Model } from "../model/types";
import type { NamedTensors } from "../model/weights";
import { assembleAnyModel, loadAnyModel } from "../../published/any-model";
import { tf, useBackend } from "../../tensor";
import { perplexityOf, scoreIds, type PairScore } from "./forced";
import { joinLists, rankTranslations, type ScoredText } from "./n-best";
import type { SearchOptions } from "./search";
import { prepareLine, splitLong } from "./sentences";
import { createTeam, usualTeam, type TeamOptions } from "./team";
import { encodePairs, loadVocabularies, type Vocabularies } from "./vocabularies";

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

/** A sentence, or a stretch of an overlong one, and the line that it came from. */
interface Part {
  line: number;
  ids: number[];
  /** Text that is no language, and goes into the translation as it is. */
  copy?: string;
}

async function encodeParts(
  lines: string[],
  { source, config }: Translator,
  onTooLong?: (line: number) => void,
): Promise<Part[]> {
  const { maxLength } = config;
  onTooLong ??= (line) =>
    console.warn(`Line ${line + 1} has a sentence of over ${maxLength} pieces. It is translated in parts.`);
  const sentences = lines.flatMap((text, line) =>
    prepareLine(text, config).map((sentence) => ({ line, ...sentence })),
  );
  const encoded = await source.encode(sentences.map(({ text, isCopied }) => (isCopied ? "" : text)));
  return sentences.flatMap(({ line, text, isCopied }, i): Part[] => {
    if (isCopied) return [{ line, ids: [], copy: text }];
    if (encoded[i].length > maxLength) onTooLong(line);
    return splitLong(encoded[i], maxLength, source.piece).map((ids) => ({ line, ids }));
  });
}

/** A published model gets each line whole, as its makers' code gives it, unless that is too long. */
async function partsOf(
  lines: string[],
  translator: Translator,
  onTooLong?: (line: number) => void,
): Promise<Part[]> {
  const { source, config } = translator;
  if (!config.published) return encodeParts(lines, translator, onTooLong);
  const { prefix } = config.published;
  const encode = async (texts: string[]): Promise<number[][]> =>
    (await source.encode(texts)).map((ids) => ids.slice(prefix.length));
  const whole = await encode(lines);
  const fits = (line: number): boolean => whole[line].length <= config.maxLength;
  const long = lines.map((text, line) => (fits(line) ? "" : text));
  return [
    ...whole.flatMap((ids, line) => (fits(line) && lines[line].trim() ? { line, ids } : [])),
    ...(await encodeParts(long, { ...translator, source: { ...source, encode } }, onTooLong)),
  ].map((part) => ({ ...part, ids: [...prefix, ...part.ids] }));
}

/** Some vocabularies can spell a line break, which would put the output out of line. */
const asLine = (text: string): string => text.replace(/[\r\n]+/g, " ").trim();

function joinParts(lines: string[], parts: Part[], texts: string[]): string[] {
  const translations = lines.map((): string[] => []);
  let next = 0;
  for (const { line, copy } of parts) translations[line].push(copy ?? texts[next++]);
  return translations.map((all) => asLine(all.join(" ")));
}

function translatorOf(
  slots: Slots,
  { folder, config, weights, model }: Omit<LoadedModel, "dispose">,
  vocabularies: Vocabularies,
  threads?: TeamOptions,
): Translator {
  const team = createTeam(slots, model, folder, threads);
  const translator: Translator = {
    ...{ config, model, weights, ...vocabularies },
    async translate(lines, { onTooLong, ...search } = {}) {
      if (search.search === "mbr")
        return (await translator.nBest(lines, 1, { onTooLong, ...search })).map(([{ text }]) => text);
      const parts = await partsOf(lines, translator, onTooLong);
      const found = await team.translate(
        parts.flatMap(({ ids, copy }) => (copy ? [] : [ids])),
        search,
      );
      return joinParts(lines, parts, await vocabularies.target.decode(found));
    },
    async nBest(lines, count, { onTooLong, ...search } = {}) {
      const parts = await partsOf(lines, translator, onTooLong);
      const ranker = { slots, model, decode: vocabularies.target.decode };
      const ranked = await rankTranslations(
        ranker,
        parts.flatMap(({ ids, copy }) => (copy ? [] : [ids])),
        count,
        search,
      );
      const lists = lines.map((): ScoredText[][] => []);
      for (const { line, copy } of parts)
        lists[line].push(copy ? [{ text: copy, score: 0 }] : ranked.shift()!);
      return lists.map((ofLine) =>
        joinLists(ofLine, count).map(({ text, score }) => ({ text: asLine(text), score })),
      );
    },
    score: async (pairs) => scoreIds(slots, model, await encodePairs(vocabularies, pairs)),
    perplexity: async (pairs) =>
      "ownLayers" in model
        ? perplexityOf(await translator.score(pairs))
        : measurePerplexity(slots, model, await encodePairs(vocabularies, pairs)),
    withWeights(others) {
      const lacking = Object.keys(weights).find(
        (name) => String(others[name]?.shape) !== String(weights[name].shape),
      );
      if (lacking)
        throw new UserError(
          `withWeights needs every weight of the model, and ${lacking} is missing or has another shape.`,
        );
      return translatorOf(
        slots,
        { folder, config, weights: others, model: assembleAnyModel(config, others) },
        vocabularies,
      );
    },
    dispose() {
      team.stop();
      tf.dispose(weights);
    },
  };
  return translator;
}

/** Loads the model in `modelDir`, by default the shipped French-English one, to be run by the code in `slots`. */
export async function loadTranslator(
  { slots, modelDir }: { slots: Slots; modelDir?: string },
  threads?: TeamOptions,
): Promise<Translator> {
  await useBackend();
  const loaded = loadAnyModel(modelDir);
  const vocabularies = await loadVocabularies(loaded.folder, loaded.config).catch((error: unknown) => {
    loaded.dispose();
    throw error;
  });
  threads ??= loaded.config.published ? undefined : await usualTeam(slots);
  return translatorOf(slots, loaded, vocabularies, threads);
}
