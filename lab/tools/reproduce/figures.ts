// The shipped model's figures: how they are measured, and how near to the recorded ones they must be.
import type { Pair } from "../../text/corpus";
import { type BleuScore, corpusBleu } from "../../translation/metrics";
import type { SearchOptions } from "../../translation/translate/search";
import type { Translator } from "../../runs/translator";

export interface Figures {
  perplexity: number;
  sampling: number;
  greedy: number;
  beam4: number;
}

/** Backends round differently, which can tip a close choice in a few sentences. */
export const TOLERANCE: Figures = { perplexity: 0.01, sampling: 0.5, greedy: 0.3, beam4: 0.3 };

export async function measureFigures(
  translator: Translator,
  pairs: Pair[],
): Promise<{ figures: Figures; signature: string }> {
  const [sources, references] = [pairs.map((pair) => pair.source), pairs.map((pair) => pair.target)];
  const bleuWith = async (options: Partial<SearchOptions>): Promise<BleuScore> =>
    corpusBleu(await translator.translate(sources, options), [references]);
  const sampling = await bleuWith({ search: "random", seed: 1 });
  const greedy = await bleuWith({ search: "greedy" });
  const beam4 = await bleuWith({ search: "beam_search", beamSize: 4 });
  const { perplexity } = await translator.perplexity(pairs);
  return {
    figures: { perplexity, sampling: sampling.score, greedy: greedy.score, beam4: beam4.score },
    signature: beam4.signature,
  };
}
