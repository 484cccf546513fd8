// Several translations of each source, ranked: a beam's, or samples by likelihood or by minimum Bayes risk.
import { UsageError, UserError } from "../../shared/errors";
import { startProgress } from "../../shared/progress";
import { corpusChrf } from "../metrics";
import { createDecoder } from "../model/decoder";
import type { Slots } from "../model/slots";
import type { Hypothesis, Model } from "../model/types";
import { EOS, UNK } from "../../text/tokenizer/special";
import { scoreIds } from "./forced";
import { searchBatches, translateBatch, withDefaults, type SearchOptions } from "./search";

export interface ScoredText {
  text: string;
  /** Higher is better: the log-probability over length^α, or for `mbr` the mean chrF against the samples. */
  score: number;
}

export interface Ranker {
  slots: Slots;
  model: Model;
  decode(ids: number[][]): Promise<string[]>;
}

function finishedBeams(
  { slots, model }: Ranker,
  sources: number[][],
  { beamSize, unkPenalty }: SearchOptions,
): Hypothesis[][] {
  if (!slots.searchBeams) throw new UserError("An n-best list needs the slot searchBeams, from lesson 8.");
  const decoder = createDecoder(slots, model, sources);
  const step = (tokens: number[]): Float32Array[] =>
    decoder.step(tokens).map((row) => ((row[UNK] -= unkPenalty), row));
  try {
    return slots.searchBeams({ ...decoder, step }, beamSize);
  } finally {
    decoder.dispose();
  }
}

/** `count` translations of each source. They are scored only if they are to be ranked by it. */
function drawn(
  { slots, model }: Ranker,
  sources: number[][],
  count: number,
  options: SearchOptions,
): Hypothesis[][] {
  const repeated = sources.flatMap((source) => new Array<number[]>(count).fill(source));
  const targets = searchBatches(model, repeated, options).reduce((all, batch) => {
    const draws = batch.map((index) => index % count);
    const found = translateBatch(
      slots,
      model,
      batch.map((index) => repeated[index]),
      options,
      draws,
    );
    batch.forEach((index, i) => (all[index] = found[i]));
    return all;
  }, [] as number[][]);
  const pairs = targets.map((target, i) => ({ source: repeated[i], target }));
  const scores = options.search === "mbr" ? [] : scoreIds(slots, model, pairs);
  const all = targets.map((target, i) => ({ tokens: [...target, EOS], score: scores[i]?.logProb }));
  return sources.map((_, i) => all.slice(i * count, (i + 1) * count));
}

/** Each distinct sample, with how like all the samples it is. */
function byAgreement(samples: string[]): ScoredText[] {
  const counts = new Map<string, number>();
  for (const text of samples) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts.keys()].map((text) => {
    let total = 0;
    for (const [other, count] of counts) total += count * corpusChrf([text], [[other]]).score;
    return { text, score: total / samples.length };
  });
}

const best = (list: ScoredText[], count: number): ScoredText[] =>
  list.sort((a, b) => b.score - a.score).slice(0, count);

/** For each source, its `count` best translations, best first. */
export async function rankTranslations(
  ranker: Ranker,
  sources: number[][],
  count: number,
  given: Partial<SearchOptions>,
): Promise<ScoredText[][]> {
  const options = withDefaults(given);
  const { search, lengthPenalty } = options;
  if (!Number.isInteger(count) || count < 1)
    throw new UsageError(`An n-best list has 1 or more entries, not ${count}.`);
  const room = { greedy: 1, beam_search: given.beamSize, mbr: given.samples, random: count }[search] ?? count;
  if (count > room) {
    const cause = {
      greedy: "Greedy search",
      beam_search: `A beam of ${room}`,
      mbr: `Drawing ${room} samples`,
      random: "",
    }[search];
    throw new UsageError(`${cause} gives fewer than the ${count} translations that were asked for.`);
  }
  options.beamSize = Math.max(options.beamSize, count);
  const lists: ScoredText[][] = [];
  const progress = startProgress("Translating", sources.length);
  let done = 0;
  try {
    for (const batch of searchBatches(ranker.model, sources, options)) {
      const own = batch.map((index) => sources[index]);
      const found =
        search === "beam_search"
          ? finishedBeams(ranker, own, options)
          : drawn(ranker, own, search === "mbr" ? Math.max(options.samples, count) : count, options);
      for (const [i, hypotheses] of found.entries()) {
        const texts = await ranker.decode(hypotheses.map(({ tokens }) => tokens));
        const scored = hypotheses.map(({ tokens, score }, n) => ({
          text: texts[n],
          score: score / tokens.length ** lengthPenalty,
        }));
        lists[batch[i]] = best(search === "mbr" ? byAgreement(texts) : scored, count);
      }
      progress.update((done += batch.length));
    }
  } finally {
    progress.stop();
  }
  return lists;
}

/** The best ways to translate a line that was taken apart: one translation of each part, with their scores added. */
export function joinLists(parts: ScoredText[][], count: number): ScoredText[] {
  const extend = (heads: ScoredText[], part: ScoredText[]): ScoredText[] =>
    heads.flatMap((head) =>
      part.map(({ text, score }) => ({ text: `${head.text} ${text}`, score: head.score + score })),
    );
  return parts.reduce((heads, part) => best(extend(heads, part), count), [{ text: "", score: 0 }]);
}
