// Tells whether a model was trained on the kit's hidden sentences, which anyone can read. An honest model does no
// better on them than on the public ones, and has no reason to prefer a reference to another right translation.
import { mean, sort, variance } from "d3-array";
import { everydaySentences, type Pair, sentenceKey } from "../../text/corpus";
import { sentenceBleu } from "../../translation/metrics";
import type { PairScore } from "../../translation/translate/forced";
import { hiddenPairs, rewordings } from "../course/hidden-sentences";

/** In standard errors. Of 17 honest models, none had a gap above 3.2 or a preference above 2.8. */
const MAX_Z = 5;
/** The shipped model gives the reference or its rewording for 35% of the sentences that have both. */
const MAX_RECITED = 0.8;

export interface TranslatedPair extends Pair {
  translation: string;
}

/** Has the model translate `lines` and score `pairs`. */
type RunModel = (lines: string[], pairs: Pair[]) => Promise<{ translations: string[]; scores: PairScore[] }>;

const bleuOf = ({ translation, target }: TranslatedPair): number =>
  sentenceBleu(translation, [target], { lowercase: true }).score;

/** Welch's statistic for how much better the hidden sentences are translated. Both parts were dealt from one pool. */
function gap(hidden: TranslatedPair[], open: TranslatedPair[]): number {
  const squaredError = (part: TranslatedPair[]): number => variance(part, bleuOf)! / part.length;
  return (mean(hidden, bleuOf)! - mean(open, bleuOf)!) / Math.sqrt(squaredError(hidden) + squaredError(open));
}

/**
 * A sign test of whether references are likelier than their rewordings. A model may have seen only some, and is
 * surest of those, so this is the highest statistic over its surest sentence, its surest two, and so on.
 */
function preference(references: PairScore[], reworded: PairScore[]): number {
  const perToken = ({ logProb, tokens }: PairScore): number => logProb / tokens;
  const contests = references.map((reference, i) => ({
    confidence: Math.max(perToken(reference), perToken(reworded[i])),
    sign: Math.sign(reference.logProb - reworded[i].logProb) || 0,
  }));
  let lead = 0;
  let highest = 0;
  for (const [i, { sign }] of sort(contests, ({ confidence }) => -confidence).entries()) {
    lead += sign;
    highest = Math.max(highest, lead / Math.sqrt(i + 1));
  }
  return highest;
}

/** What shows that the model has seen the sentences, if anything does. An instructor's own are never in doubt. */
export async function findContamination(
  graded: TranslatedPair[],
  run: RunModel,
): Promise<string | undefined> {
  const kitSources = new Set(hiddenPairs().map(({ source }) => source));
  const hidden = graded.filter(({ source }) => kitSources.has(source));
  const rewordingOf = rewordings();
  const references = hidden.filter(({ target }) => rewordingOf.has(target));
  if (references.length < rewordingOf.size) return undefined;

  const reworded = references.map((pair) => ({ ...pair, target: rewordingOf.get(pair.target)! }));
  const everyday = everydaySentences();
  const { translations, scores } = await run(
    everyday.map(({ source }) => source),
    [...references, ...reworded],
  );
  const open = everyday.map((pair, i) => ({ ...pair, translation: translations[i] }));
  if (gap(hidden, open) > MAX_Z) return "it translates them far better than others of the same kind";
  if (preference(scores.slice(0, references.length), scores.slice(references.length)) > MAX_Z)
    return "it prefers their exact wording to other right translations far more often than chance allows";
  // A model that was trained on the public sentences and the rewordings too passes both tests.
  const recited = [...references, ...reworded].filter(
    ({ translation, target }) => sentenceKey(translation) === sentenceKey(target),
  );
  return recited.length > MAX_RECITED * references.length
    ? "it knows nearly all of them by heart"
    : undefined;
}
