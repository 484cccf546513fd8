// The targets run a student's whole model on the shipped weights. The answer's process gets ids and gives
// back ids or a number: tokenizing and scoring happen outside it, and it never sees a reference translation.
import { everydaySentences, type Pair } from "../../text/corpus";
import { corpusBleu } from "../../translation/metrics";
import type { IdPair } from "../../translation/model/batch";
import { loadModel, loadVocabularies, readConfig, SHIPPED_MODEL } from "../../storage/model-files";
import { measurePerplexity } from "../../translation/model/perplexity";
import type { Slots } from "../../translation/model/slots";
import type { Model } from "../../translation/model/types";
import { translateIds, type SearchOptions } from "../../translation/translate/search";
import { encodePairs, type Vocabularies } from "../../translation/translate/vocabularies";
import { probesOf, type Case, type Probe } from "./exercise";

/** The public checks translate only the first sentences, so that a plain search answers within seconds. */
const BLEU_SENTENCES = 60;

const probe = probesOf<Slots>();

let vocabularies: Promise<Vocabularies> | undefined;

function shippedVocabularies(): Promise<Vocabularies> {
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

/** The case for these sentences, with what `inputOf` makes of their ids. */
async function caseOf<Input>(pairs: Pair[], inputOf: (encoded: IdPair[]) => Input): Promise<Case<Input>> {
  return {
    about: `${pairs.length} of the course's model-written sentences`,
    input: inputOf(await encodePairs(await shippedVocabularies(), pairs)),
    withheld: pairs.map(({ target }) => target),
  };
}

const withPairs = (pairs: Pair[]): Promise<Case<IdPair[]>> => caseOf(pairs, (encoded) => encoded);
const withSources = (pairs: Pair[]): Promise<Case<number[][]>> =>
  caseOf(pairs, (encoded) => encoded.map(({ source }) => source));

export function perplexityProbe(): Probe {
  return probe({
    name: "perplexity",
    cases: async () => [await withPairs(everydaySentences())],
    caseFor: withPairs,
    run: (slots, pairs) => withShippedModel((model) => measurePerplexity(slots, model, pairs).perplexity),
    tolerance: { absolute: 0, relative: 0.002 },
    report: (own, recorded, { about }) =>
      `With your code the shipped model has perplexity ${own.toFixed(3)} on ${about}. The recorded figure is ${recorded.toFixed(3)}.`,
  });
}

export function bleuProbe(search: Partial<SearchOptions>): Probe {
  return probe({
    name: "BLEU",
    cases: async () => [await withSources(everydaySentences().slice(0, BLEU_SENTENCES))],
    caseFor: withSources,
    run: (slots, sources) => withShippedModel((model) => translateIds(slots, model, sources, search)),
    translations: async (ids) => (await shippedVocabularies()).target.decode(ids),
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
