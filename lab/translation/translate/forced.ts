// Scores given translations, by feeding them to the decoder that a search would use. So it works for every model.
import { UserError } from "../../shared/errors";
import { largest } from "../../shared/largest";
import type { IdPair } from "../model/batch";
import { createDecoder } from "../model/decoder";
import type { Perplexity } from "../model/perplexity";
import type { Slots } from "../model/slots";
import type { Model } from "../model/types";
import { BOS, EOS } from "../../text/tokenizer/special";
import { searchBatches } from "./search";

export interface PairScore {
  /** The natural logarithm of the translation's probability, `EOS` included. */
  logProb: number;
  tokens: number;
  /** How many of those tokens were the model's first choice. */
  firstChoices: number;
}

/** Attention's memory grows with the square of this. */
const MAX_PIECES = 1024;

export function scoreIds(slots: Slots, model: Model, pairs: IdPair[]): PairScore[] {
  const long = pairs.findIndex(({ source, target }) => Math.max(source.length, target.length) > MAX_PIECES);
  if (long >= 0)
    throw new UserError(
      `Pair ${long + 1} has over ${MAX_PIECES} pieces, which is too long to score. Split it into sentences.`,
    );
  const scores = pairs.map(({ target }) => ({ logProb: 0, tokens: target.length + 1, firstChoices: 0 }));
  const sources = pairs.map(({ source }) => source);
  for (let live of searchBatches(model, sources, { search: "greedy" })) {
    const batchSources = live.map((index) => sources[index]);
    const decoder = createDecoder(slots, model, batchSources);
    try {
      for (let at = 0; live.length > 0; at++) {
        decoder.step(live.map((index) => pairs[index].target[at - 1] ?? BOS)).forEach((logProbs, row) => {
          const label = pairs[live[row]].target[at] ?? EOS;
          scores[live[row]].logProb += logProbs[label];
          if (largest(logProbs, 1)[0] === label) scores[live[row]].firstChoices++;
        });
        const rows = [...live.keys()].filter((row) => at < pairs[live[row]].target.length);
        decoder.select(rows);
        live = rows.map((row) => live[row]);
      }
    } finally {
      decoder.dispose();
    }
  }
  return scores;
}

export function perplexityOf(scores: PairScore[]): Perplexity {
  const total = (key: keyof PairScore): number => scores.reduce((sum, score) => sum + score[key], 0);
  const tokens = total("tokens");
  const perplexity = Math.exp(-total("logProb") / tokens);
  return { perplexity, accuracy: total("firstChoices") / tokens, tokens };
}
