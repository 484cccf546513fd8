// Reads a corpus, trains its tokenizers, and encodes it for training.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { UserError } from "../shared/errors";
import { seededRandom } from "../shared/random";
import { readPairs, streamPairs, type Pair } from "../text/corpus/pairs";
import type { IdPair } from "../translation/model/batch";
import type { ModelConfig } from "../translation/model/config";
import type { Subwords } from "../text/tokenizer/subwords";
import { hasFinalStop, sentenceCase } from "../translation/translate/sentences";
import { encodePairs, type Vocabularies } from "../translation/translate/vocabularies";
import type { TrainingPairs } from "../translation/train/batches";
import type { ValidationData } from "../translation/train/validate";
import { startNoise } from "../translation/train/noise";
import type { TrainOptions } from "../translation/train/options";
import { packPairs, type PackedPairs } from "./packed";

export interface Corpus {
  train: Pair[];
  valid: Pair[];
}

export interface TrainingData extends TrainingPairs, ValidationData {
  /** The form that nearly all sources have. */
  form: Pick<ModelConfig, "sentenceCase" | "finalStop">;
  /** The pieces in the longest source of `train`. */
  longestSource: number;
  /** Changes when the ids of the training pairs do. */
  fingerprint: string;
}

const DEBUG_PAIRS = { train: 1000, valid: 50 };
const PAIRS_AT_ONCE = 2000;

/** These can be iterated more than once. */
type Pairs = Iterable<Pair> | AsyncIterable<Pair>;

/** The training part stays on the disk, since a large one's text would outweigh the model. */
function openCorpus(options: TrainOptions, given?: Corpus): { train: Pairs; valid: Pair[] } {
  const { data, sourceLang, targetLang, encoding, debug } = options;
  const read = (part: keyof Corpus): Pair[] =>
    given?.[part] ?? readPairs(data, part, sourceLang, targetLang, { encoding });
  const sample = (part: keyof Corpus): Pair[] => read(part).slice(0, DEBUG_PAIRS[part]);
  if (debug) return { train: sample("train"), valid: sample("valid") };
  const train = given?.train ?? streamPairs(data, "train", sourceLang, targetLang, encoding);
  return { train, valid: read("valid") };
}

async function* inChunks(pairs: Pairs): AsyncGenerator<Pair[]> {
  const chunk: Pair[] = [];
  for await (const pair of pairs) if (chunk.push(pair) === PAIRS_AT_ONCE) yield chunk.splice(0);
  yield chunk;
}

/** The training pairs as one epoch meets them. They follow from the seed. */
function withNoise(pairs: Pairs, options: TrainOptions, epoch: number): Pairs {
  if (!options.sourceNoise && !options.swapNames) return pairs;
  return {
    async *[Symbol.asyncIterator]() {
      const noisy = startNoise(options, seededRandom(options.seed, "noise", epoch));
      for await (const pair of pairs) yield* noisy(pair);
    },
  };
}

async function* textsOf(pairs: Pairs, sides: (keyof Pair)[]): AsyncGenerator<string[]> {
  for (const side of sides) for await (const chunk of inChunks(pairs)) yield chunk.map((pair) => pair[side]);
}

/** The distinct characters on each side of the training pairs. */
export async function charactersOf(
  options: TrainOptions,
  given?: Corpus,
): Promise<Record<keyof Vocabularies, string[]>> {
  const used = { source: new Set<string>(), target: new Set<string>() };
  for await (const pair of openCorpus(options, given).train)
    for (const side of ["source", "target"] as const)
      for (const character of pair[side].normalize("NFC")) used[side].add(character);
  return { source: [...used.source], target: [...used.target] };
}

async function makeVocabularies(pairs: Pairs, options: TrainOptions): Promise<Vocabularies> {
  const { loadSubwords, trainSubwords } = await import("../text/tokenizer/subwords");
  const { vocabSize, modelType, pretokenized } = options;
  const make = (file: string | undefined, ...sides: (keyof Pair)[]): Promise<Subwords> =>
    file ? loadSubwords(file) : trainSubwords(textsOf(pairs, sides), { vocabSize, modelType, pretokenized });
  if (options.separateTokenizers)
    return {
      source: await make(options.sourceTokenizer, "source"),
      target: await make(options.tokenizer, "target"),
    };
  const joint = await make(options.tokenizer, "source", "target");
  return { source: joint, target: joint };
}

/** Encodes one part, and gives `keep` each pair that is neither empty nor too long on a side. */
async function encodePart(
  name: string,
  pairs: Pairs,
  vocabularies: Vocabularies,
  maxLength: number,
  log: (line: string) => void,
  keep: (ids: IdPair, text: Pair) => void,
): Promise<void> {
  let count = 0;
  let empty = 0;
  let long = 0;
  for await (const chunk of inChunks(pairs)) {
    count += chunk.length;
    (await encodePairs(vocabularies, chunk)).forEach((ids, i) => {
      if (Math.min(ids.source.length, ids.target.length) === 0) empty++;
      else if (Math.max(ids.source.length, ids.target.length) > maxLength) long++;
      else keep(ids, chunk[i]);
    });
  }
  const leftOut = `${empty} with an empty side and ${long} longer than the maximum length of ${maxLength} pieces`;
  if (empty + long === count)
    throw new UserError(`There are no ${name} pairs to use${count > 0 ? `: ${leftOut}` : ""}.`);
  if (empty + long > 0) log(`Left out of the ${name} pairs: ${leftOut}.`);
}

/** Reads and encodes the corpus, unless it is given, and makes the tokenizers, unless they are. */
export async function prepareData(
  options: TrainOptions,
  given: { corpus?: Corpus; vocabularies?: Vocabularies },
  log: (line: string) => void,
): Promise<TrainingData> {
  const corpus = openCorpus(options, given.corpus);
  const first = withNoise(corpus.train, options, 0);
  const vocabularies = given.vocabularies ?? (await makeVocabularies(first, options));
  const idCount = Math.max(vocabularies.source.size, vocabularies.target.size);
  const train = packPairs(idCount);
  const valid: IdPair[] = [];
  const validText: Pair[] = [];
  const hash = sha256.create();
  let longestSource = 1;
  let cased = 0;
  const stops = new Map<string, number>();
  await encodePart("training", first, vocabularies, options.maxLength, log, (ids, { source }) => {
    train.push(ids);
    if (sentenceCase(source) === source && /\p{Ll}/u.test(source)) cased++;
    const stop = hasFinalStop(source) ? (/ ?.$/u.exec(source.trimEnd()) as string[])[0] : undefined;
    if (stop) stops.set(stop, (stops.get(stop) ?? 0) + 1);
    hash.update(utf8ToBytes(`${ids.source};${ids.target}\n`));
    longestSource = Math.max(longestSource, ids.source.length);
  });
  await encodePart("validation", corpus.valid, vocabularies, options.maxLength, log, (ids, text) => {
    valid.push(ids);
    validText.push(text);
  });
  const isUsual = (count: number): true | undefined => count > 0.95 * train.length || undefined;
  const [stop] = [...stops].sort((a, b) => b[1] - a[1])[0] ?? [];
  const form = {
    sentenceCase: isUsual(cased),
    finalStop: isUsual([...stops.values()].reduce((a, b) => a + b, 0)) && stop,
  };
  async function pairsOf(epoch: number): Promise<PackedPairs> {
    const pairs = packPairs(idCount);
    const noisy = withNoise(corpus.train, options, epoch);
    await encodePart("training", noisy, vocabularies, options.maxLength, () => {}, pairs.push);
    return pairs;
  }
  const fingerprint = bytesToHex(hash.digest());
  const data = { vocabularies, train, longestSource, valid, validText, fingerprint, form };
  return first === corpus.train ? data : { ...data, pairsOf };
}

/** The model that these options ask for, on this data. */
export function configFor(
  options: TrainOptions,
  { vocabularies, longestSource, form }: TrainingData,
): ModelConfig {
  return {
    sourceLang: options.sourceLang,
    targetLang: options.targetLang,
    jointVocabulary: !options.separateTokenizers,
    sourceVocabSize: vocabularies.source.size,
    targetVocabSize: vocabularies.target.size,
    embeddings: options.embeddings,
    embedDim: options.embedDim,
    hiddenDim: options.hiddenDim,
    heads: options.nHeads,
    encoderLayers: options.nEncoderLayers ?? options.nLayers,
    decoderLayers: options.nDecoderLayers ?? options.nLayers,
    postNorm: options.norm === "post",
    maxLength: longestSource,
    ...form,
  };
}
