// Measures a model on the validation pairs.
import { messageOf } from "../../shared/errors";
import type { Pair } from "../../text/corpus";
import { corpusBleu } from "../metrics";
import { tokenizationFor } from "../metrics/tokenize";
import type { IdPair } from "../model/batch";
import { measurePerplexity } from "../model/perplexity";
import type { Slots } from "../model/slots";
import type { Model } from "../model/types";
import { translateIds } from "../translate/search";
import type { Vocabularies } from "../translate/vocabularies";
import type { TrainOptions } from "./options";

export interface Validation {
  perplexity: number;
  accuracy: number;
  /** Of greedy search, on an even spread of `bleuSentences` pairs. */
  bleu?: number;
  samples?: { source: string; reference: string; translation: string }[];
}

export interface ValidationData {
  vocabularies: Vocabularies;
  valid: IdPair[];
  /** The same pairs as text. */
  validText: Pair[];
}

const SAMPLES = 3;

/** At most `count` items, evenly spaced. Corpora are often sorted by length, so the first ones would mislead. */
function evenlySpaced<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.floor(((i + 0.5) * items.length) / count)]);
}

export async function validate(
  slots: Slots,
  model: Model,
  data: ValidationData,
  options: TrainOptions,
  log: (line: string) => void,
): Promise<Validation> {
  const { perplexity, accuracy } = measurePerplexity(slots, model, data.valid);
  const chosen = evenlySpaced([...data.valid.keys()], options.bleuSentences);
  if (chosen.length === 0 || !Number.isFinite(perplexity)) return { perplexity, accuracy };
  const sources = chosen.map((i) => data.valid[i].source);
  let found: number[][];
  try {
    found = translateIds(slots, model, sources, { search: "greedy" });
  } catch (error) {
    if ((error as Error).name === "Interrupted") throw error;
    // A student may train before writing any search, and shouldn't lose the run for that.
    log(`No BLEU this time: ${messageOf(error)}`);
    return { perplexity, accuracy };
  }
  const translations = await data.vocabularies.target.decode(found);
  const rows = chosen.map((i, at) => ({
    source: data.validText[i].source,
    reference: data.validText[i].target,
    translation: translations[at],
  }));
  const { score } = corpusBleu(translations, [rows.map((row) => row.reference)], {
    tokenize: options.pretokenized ? "none" : tokenizationFor(rows.map((row) => row.reference)),
  });
  return { perplexity, accuracy, bleu: score, samples: evenlySpaced(rows, SAMPLES) };
}
