// The targets run a student's whole model on the shipped weights. The answer's process gets ids and gives
// back ids or a number: tokenizing and scoring happen outside it, and it never sees a reference translation.
import { everydaySentences, type Pair } from "../../text/corpus";
import { corpusBleu } from "../../translation/metrics";
import type { IdPair } from "../../translation/model/batch";
import { loadModel, readConfig, SHIPPED_MODEL } from "../../translation/model/files";
import { measurePerplexity } from "../../translation/model/perplexity";
import type { Slots } from "../../translation/model/slots";
import type { Model } from "../../translation/model/types";
import { translateIds, type SearchOptions } from "../../translation/translate/search";
import type { Vocabularies } from "../../translation/translate/vocabularies";
import { probesOf, type Case, type Probe } from "../probe/exercise";

/** The public checks translate only the first sentences, so that a plain search answers within seconds. */
const BLEU_SENTENCES = 60;

const probe = probesOf<Slots>();

let vocabularies: Promise<Vocabularies> | undefined;

/** Loaded on demand, since the sandbox has no use for them. */
async function shippedVocabularies(): Promise<Vocabularies> {
  const { loadVocabularies } = await import("../../translation/translate/vocabularies");
  return (vocabularies ??= loadVocabularies(SHIPPED_MODEL, readConfig(SHIPPED_MODEL)));
}

function withShippedModel<T>(use: (model: Model) => T): T {
  const { model, dispose } = loadModel();
  try {
    return use(model);
  } finally {
    dispose();
  }
}

/** What a target's probe takes for these sentences. The grader passes its hidden ones. */
export async function targetCase<Input>(id: string, pairs: Pair[]): Promise<Case<Input>> {
  const { encodePairs } = await import("../../translation/translate/vocabularies");
  const encoded = await encodePairs(await shippedVocabularies(), pairs);
  return {
    about: `${pairs.length} of the course's model-written sentences`,
    input: (id === "perplexity" ? encoded : encoded.map(({ source }) => source)) as Input,
    withheld: pairs.map(({ target }) => target),
  };
}

export function perplexityProbe(): Probe {
  return probe({
    name: "perplexity",
    cases: async () => [await targetCase<IdPair[]>("perplexity", everydaySentences())],
    run: (slots, pairs) => withShippedModel((model) => measurePerplexity(slots, model, pairs).perplexity),
    tolerance: { absolute: 0, relative: 0.002 },
    report: (own, recorded, { about }) =>
      `With your code the shipped model has perplexity ${own.toFixed(3)} on ${about}. The recorded figure is ${recorded.toFixed(3)}.`,
  });
}

export function bleuProbe(search: Partial<SearchOptions>): Probe {
  return probe({
    name: "BLEU",
    cases: async () => [await targetCase<number[][]>("bleu", everydaySentences().slice(0, BLEU_SENTENCES))],
    run: (slots, sources) => withShippedModel((model) => translateIds(slots, model, sources, search)),
    async interpret(translations, { input, withheld }) {
      const { target } = await shippedVocabularies();
      const isId = (id: number): boolean => Number.isInteger(id) && id >= 0 && id < target.size;
      const isTranslation = (ids: number[]): boolean => Array.isArray(ids) && ids.every(isId);
      if (
        !Array.isArray(translations) ||
        translations.length !== input.length ||
        !translations.every(isTranslation)
      ) {
        throw new Error("The search must give an array of token ids for each sentence.");
      }
      return corpusBleu(await target.decode(translations), [withheld as string[]]).score;
    },
    // Rounding can tip a close choice in a sentence or two.
    tolerance: { absolute: 1, relative: 0 },
    report: (own, recorded, { about }) =>
      `Your translations of ${about} score BLEU ${own.toFixed(1)}. The recorded figure is ${recorded.toFixed(1)}.`,
  });
}
