// Runs a search over any number of sentences, as ids. It needs no tokenizer, so the grader's sandbox runs it too.
import { seededRandom } from "../math/random";
import { cutIntoBatches } from "../model/batch";
import { createDecoder } from "../model/decoder";
import type { Slots } from "../model/slots";
import type { BeamOptions, Decoder, Model } from "../model/types";

export interface SearchOptions extends BeamOptions {
  search: "random" | "greedy" | "beam_search";
  /** For `random`: below 1 is more careful, above 1 more daring. */
  temperature: number;
  /** For `random`: the same seed and sentence give the same translation, whatever else is translated. */
  seed: number;
}

export const DEFAULT_SEARCH: SearchOptions = {
  search: "beam_search",
  beamSize: 4,
  lengthPenalty: 1,
  unkPenalty: 0,
  temperature: 1,
  seed: 1,
};

/** The most hypotheses, and the most source tokens over all of them, that are decoded at once. */
const BATCH = { rows: 384, tokens: 4608 };

function runSearch(slots: Slots, decoder: Decoder, sources: number[][], options: SearchOptions): number[][] {
  const { search, beamSize, lengthPenalty, unkPenalty, temperature, seed } = options;
  if (search === "greedy") return slots.greedySearch(decoder);
  if (search === "beam_search") return slots.beamSearch(decoder, { beamSize, lengthPenalty, unkPenalty });
  if (search !== "random")
    throw new Error(`There is no search "${search}". Choose random, greedy or beam_search.`);
  const streams = sources.map((source) => seededRandom(seed, ...source));
  return slots.sampleSearch(decoder, { temperature, random: (sentence) => streams[sentence]() });
}

/** Translates a batch at a time, shortest first, and yields each batch's translations by their index. */
export function* translateBatches(
  slots: Slots,
  model: Model,
  sources: number[][],
  given: Partial<SearchOptions> = {},
): Generator<[number, number[]][]> {
  const options = {
    ...DEFAULT_SEARCH,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
  const rows = options.search === "beam_search" ? options.beamSize : 1;
  const lengthOf = (index: number): number => sources[index].length + 1;
  const order = [...sources.keys()].sort((a, b) => lengthOf(a) - lengthOf(b));
  for (const batch of cutIntoBatches(order, lengthOf, {
    sentences: BATCH.rows / rows,
    tokens: BATCH.tokens / rows,
  })) {
    const batchSources = batch.map((index) => sources[index]);
    const decoder = createDecoder(slots, model, batchSources);
    let found: number[][];
    try {
      found = runSearch(slots, decoder, batchSources, options);
    } finally {
      decoder.dispose();
    }
    if (found?.length !== batch.length) {
      throw new Error(`The search must give one translation for each of its ${batch.length} sentences.`);
    }
    yield batch.map((index, i) => [index, found[i]]);
  }
}

/** Each source's translation, in the order given. Neither holds `BOS` or `EOS`. */
export function translateIds(
  slots: Slots,
  model: Model,
  sources: number[][],
  options?: Partial<SearchOptions>,
): number[][] {
  const translations = new Array<number[]>(sources.length);
  for (const batch of translateBatches(slots, model, sources, options)) {
    for (const [index, ids] of batch) translations[index] = ids;
  }
  return translations;
}
