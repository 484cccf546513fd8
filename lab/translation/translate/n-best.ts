// Several translations of each source, ranked: a beam's, or samples by likelihood or by minimum Bayes risk.
import { UsageError, UserError } from "../../shared/errors";
import { corpusChrf } from "../metrics";
import { createDecoder } from "../model/decoder";
import type { Slots } from "../model/slots";
import type { Hypothesis, Model } from "../model/types";
import { EOS, UNK } from "../../text/tokenizer/special";
import { scoreIds } from "./forced";
import { searchBatches, translateIds, withDefaults, type SearchOptions } from "./search";
import { asLine, segmentLines, sourcesOf, type Codec } from "./translate";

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
  if (!slots.searchBeams)
    throw new UserError("An n-best list needs the slot searchBeams, which was not given.");
  const decoder = createDecoder(slots, model, sources);
  const step = (tokens: number[]): Float32Array[] => {
    const logProbs = decoder.step(tokens);
    for (const row of logProbs) row[UNK] -= unkPenalty;
    return logProbs;
  };
  try {
    return slots.searchBeams({ ...decoder, step }, beamSize);
  } finally {
    decoder.dispose();
  }
}

/** `count` translations of each source. They are scored only if they are to be ranked by it. */
function drawSamples(
  { slots, model }: Ranker,
  sources: number[][],
  count: number,
  options: SearchOptions,
): Hypothesis[][] {
  const repeated = sources.flatMap((source) => new Array<number[]>(count).fill(source));
  const draws = repeated.map((_, index) => index % count);
  const targets = translateIds(slots, model, repeated, options, draws);
  const pairs = targets.map((target, i) => ({ source: repeated[i], target }));
  const scores = options.search === "mbr" ? [] : scoreIds(slots, model, pairs);
  const all = targets.map((target, i) => ({ tokens: [...target, EOS], score: scores[i]?.logProb }));
  return sources.map((_, i) => all.slice(i * count, (i + 1) * count));
}

/** Minimum Bayes risk: scores each distinct sample by its mean chrF against all the samples. */
function byAgreement(samples: string[]): ScoredText[] {
  const counts = new Map<string, number>();
  for (const text of samples) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts.keys()].map((text) => {
    let total = 0;
    for (const [other, count] of counts) total += count * corpusChrf([text], [[other]]).score;
    return { text, score: total / samples.length };
  });
}

/** Keeps the first of each text. Two sequences of pieces can spell the same one. */
function distinct(list: ScoredText[]): ScoredText[] {
  const seen = new Set<string>();
  return list.filter(({ text }) => !seen.has(asLine(text)) && seen.add(asLine(text)));
}

function best(list: ScoredText[], count: number, keepsRepeats: boolean): ScoredText[] {
  const sorted = list.toSorted((a, b) => b.score - a.score);
  return (keepsRepeats ? sorted : distinct(sorted)).slice(0, count);
}

/** A beam whose size is left to us is doubled at most this often, to fill a list that has lost repeats. */
const MAX_DOUBLINGS = 3;

/** For each source, its `count` best translations, best first. Only samples may repeat a text. */
export async function rankTranslations(
  ranker: Ranker,
  sources: number[][],
  count: number,
  given: Partial<SearchOptions>,
  onProgress?: (done: number) => void,
): Promise<ScoredText[][]> {
  const options = withDefaults(given);
  const { search, lengthPenalty } = options;
  if (!Number.isInteger(count) || count < 1)
    throw new UsageError(`An n-best list has 1 or more entries, not ${count}.`);
  const available =
    { greedy: 1, beam_search: given.beamSize, mbr: given.samples, random: count }[search] ?? count;
  if (count > available) {
    const cause = {
      greedy: "Greedy search",
      beam_search: `A beam of ${available}`,
      mbr: `Drawing ${available} samples`,
      random: "",
    }[search];
    throw new UsageError(`${cause} gives fewer than the ${count} translations that were asked for.`);
  }
  options.beamSize = Math.max(options.beamSize, count);

  async function listsOf(some: number[][], beamSize: number): Promise<ScoredText[][]> {
    const found =
      search === "beam_search"
        ? finishedBeams(ranker, some, { ...options, beamSize })
        : drawSamples(ranker, some, search === "mbr" ? Math.max(options.samples, count) : count, options);
    const lists: ScoredText[][] = [];
    for (const hypotheses of found) {
      const texts = await ranker.decode(hypotheses.map(({ tokens }) => tokens));
      const scored = hypotheses.map(({ tokens, score }, n) => ({
        text: texts[n],
        score: score / tokens.length ** lengthPenalty,
      }));
      lists.push(best(search === "mbr" ? byAgreement(texts) : scored, count, search === "random"));
    }
    return lists;
  }

  const doublings = search === "beam_search" && given.beamSize === undefined ? MAX_DOUBLINGS : 0;
  const lists: ScoredText[][] = [];
  let done = 0;
  for (const batch of searchBatches(ranker.model, sources, options)) {
    const own = batch.map((index) => sources[index]);
    for (const [i, first] of (await listsOf(own, options.beamSize)).entries()) {
      let list = first;
      for (let n = 1; n <= doublings && list.length < count; n++)
        [list] = await listsOf([own[i]], options.beamSize * 2 ** n);
      lists[batch[i]] = list;
    }
    done += batch.length;
    onProgress?.(done);
  }
  return lists;
}

/** The best ways to translate a line that was taken apart: one translation of each part, with their scores added. */
function joinLists(parts: ScoredText[][], count: number): ScoredText[] {
  const extend = (heads: ScoredText[], part: ScoredText[]): ScoredText[] =>
    heads.flatMap((head) =>
      part.map(({ text, score }) => ({ text: `${head.text} ${text}`, score: head.score + score })),
    );
  const hasRepeats = parts.some((part) => distinct(part).length < part.length);
  return parts.reduce(
    (heads, part) => best(extend(heads, part), count, hasRepeats),
    [{ text: "", score: 0 }],
  );
}

/** As `translateLines`, but with `count` translations of each line. `rank` does what `rankTranslations` does. */
export async function nBestLines(
  lines: string[],
  codec: Codec,
  count: number,
  rank: (sources: number[][]) => Promise<ScoredText[][]>,
): Promise<ScoredText[][]> {
  const segments = await segmentLines(lines, codec);
  const ranked = await rank(sourcesOf(segments));
  const lists = lines.map((): ScoredText[][] => []);
  for (const { line, copy } of segments)
    lists[line].push(copy ? [{ text: copy, score: 0 }] : ranked.shift()!);
  return lists.map((ofLine) =>
    joinLists(ofLine, count).map(({ text, score }) => ({ text: asLine(text), score })),
  );
}
