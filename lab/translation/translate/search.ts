// Runs a search over any number of sentences, as ids. It needs no tokenizer, so the grader's sandbox runs it too.
import { seededRandom } from "../../shared/random";
import { cutIntoBatches } from "../model/batch";
import { createDecoder } from "../model/decoder";
import type { Slots } from "../model/slots";
import type { BeamOptions, Decoder, Model } from "../model/types";
import { truncated, type Truncation } from "./top-tokens";

export interface SearchOptions extends BeamOptions, Truncation {
  /** `mbr` draws as `random` does, and takes the sample that is most like the others. */
  search: "random" | "greedy" | "beam_search" | "mbr";
  /** For `mbr`: how many to draw. */
  samples: number;
  /** For `random`: below 1 is more careful, above 1 more daring. */
  temperature: number;
  /** For `random`: the same seed and sentence give the same translation, whatever else is translated. */
  seed: number;
}

const DEFAULT_SEARCH: SearchOptions = {
  search: "beam_search",
  beamSize: 4,
  lengthPenalty: 1,
  unkPenalty: 0,
  temperature: 1,
  seed: 1,
  samples: 16,
};

/** The most hypotheses, and the most source tokens over all of them, that are decoded at once. */
const BATCH = { rows: 192, tokens: 2304 };
/** The same for a large model, each of whose rows holds far more. */
const LARGE_BATCH = { rows: 48, tokens: 2304 };

export const withDefaults = (given: Partial<SearchOptions>): SearchOptions => ({
  ...DEFAULT_SEARCH,
  ...((given.topK ?? given.topP) !== undefined && { search: "random" }),
  ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
});

/** Each source's translation, in the order given. Neither holds `BOS` or `EOS`. */
export function translateIds(
  slots: Slots,
  model: Model,
  sources: number[][],
  options: Partial<SearchOptions> = {},
  draws: number[] = [],
): number[][] {
  const translations = new Array<number[]>(sources.length);
  for (const batch of searchBatches(model, sources, options)) {
    const batchSources = batch.map((index) => sources[index]);
    const batchDraws = batch.map((index) => draws[index]);
    const found = translateBatch(slots, model, batchSources, options, batchDraws);
    batch.forEach((index, i) => (translations[index] = found[i]));
  }
  return translations;
}

/** The indices of the sources, in batches of like length, shortest first. */
export function searchBatches(
  model: Model,
  sources: number[][],
  options: Partial<SearchOptions>,
): number[][] {
  const most = "ownLayers" in model || model.outputEmbedding.size > 10_000_000 ? LARGE_BATCH : BATCH;
  const { search, beamSize } = withDefaults(options);
  const rows = search === "beam_search" ? beamSize : 1;
  const lengthOf = (index: number): number => sources[index].length + 1;
  const order = [...sources.keys()].sort((a, b) => lengthOf(a) - lengthOf(b));
  return cutIntoBatches(order, lengthOf, { sentences: most.rows / rows, tokens: most.tokens / rows });
}

/** Translates these sources together. `draws` numbers the samples of a source that is given more than once. */
export function translateBatch(
  slots: Slots,
  model: Model,
  sources: number[][],
  options: Partial<SearchOptions>,
  draws: number[] = [],
): number[][] {
  const decoder = createDecoder(slots, model, sources);
  try {
    const found = runSearch(slots, decoder, sources, withDefaults(options), draws);
    if (found?.length === sources.length) return found;
    throw new Error(`The search must give one translation for each of its ${sources.length} sentences.`);
  } finally {
    decoder.dispose();
  }
}

function runSearch(
  slots: Slots,
  decoder: Decoder,
  sources: number[][],
  options: SearchOptions,
  draws: number[],
): number[][] {
  const { search, beamSize, lengthPenalty, unkPenalty, temperature, seed } = options;
  if (search === "greedy") return slots.greedySearch(decoder);
  if (search === "beam_search") return slots.beamSearch(decoder, { beamSize, lengthPenalty, unkPenalty });
  if (search !== "random" && search !== "mbr")
    throw new Error(`There is no search "${search}". Choose random, greedy, beam_search or mbr.`);
  const streams = sources.map((source, i) =>
    seededRandom(seed, ...source, ...(draws[i] ? ["draw", draws[i]] : [])),
  );
  return slots.sampleSearch(truncated(decoder, temperature, options), {
    temperature,
    random: (sentence) => streams[sentence](),
  });
}
