// The patients of lesson 16: small training runs, each with a fault that a seed draws. Every patient runs the same
// code, and a fault is only a wrong number in its condition, so nothing but a measurement tells one from another.
import { UserError } from "../../shared/errors";
import { randomInteger, seededRandom, type Random } from "../../shared/random";
import { tf } from "../../tensor";
import { toyPairs } from "../../text/corpus/toy";
import { wordVocabulary, type WordVocabulary } from "../../text/corpus/word-vocabulary";
import { EOS } from "../../text/tokenizer/special";
import type { IdPair } from "../../translation/model/batch";
import type { Model } from "../../translation/model/types";
import { assembleModel, initialWeights, mapValues, type NamedTensors } from "../../translation/model/weights";

export const FAULTS = [
  "none",
  "slipped lines",
  "copied sources",
  "loud layer",
  "faint encoder",
  "hot layer",
  "cold optimizer",
  "early end",
  "late end",
] as const;

export type Fault = (typeof FAULTS)[number];

/** What may be done to a patient. A layer is named like `decoderLayers.1`, and one that isn't named is left alone. */
export interface Treatment {
  /** Replaces the training data. */
  pairs?: IdPair[];
  /** Multiplies all that a decoder layer adds to the stream, or under `encoderNorm` the encoder's output. */
  volumes?: Record<string, number>;
  /** Multiplies a layer's learning rate. */
  rates?: Record<string, number>;
  /** Is added to the score of `EOS` in the search. */
  endBonus?: number;
}

/** A training run that has not begun. */
export interface Patient {
  vocabulary: WordVocabulary;
  /** The training data, in the order of its files. */
  pairs: IdPair[];
  /** Makes new tensors of its first weights. */
  firstWeights(): NamedTensors;
  /** The model that these weights make. Call it inside the function whose gradient you take. */
  modelOf(weights: NamedTensors): Model;
  /** A fresh optimizer. Each call of it is one step, and gives new weights. */
  newOptimizer(): (weights: NamedTensors, gradients: NamedTensors) => NamedTensors;
  /** The token that its search takes, given a score for each. */
  choose(scores: ArrayLike<number>): number;
  /** A patient like this one, after the treatment. */
  treated(treatment: Treatment): Patient;
}

/** All that can be wrong. In good health the pairs are right, each factor is 1 and the bonus is 0. */
export type Condition = Required<Treatment>;

const PAIRS = 600;
const RATE = 0.004;
const SIZES = { embedDim: 32, hiddenDim: 32, heads: 2, encoderLayers: 2, decoderLayers: 3 };
const ENCODER = ["encoderLayers.0", "encoderLayers.1"];
const DECODER = ["decoderLayers.0", "decoderLayers.1", "decoderLayers.2"];
const LAYERS = ["targetEmbedding", ...ENCODER, "encoderNorm", ...DECODER, "decoderNorm"];
/** The weights through which a layer's output passes last. */
const OUTLET = /\.(output|contract)\.|^encoderNorm/;

const layerOf = (name: string): string => LAYERS.find((layer) => name.startsWith(layer)) as string;
const each = (layers: string[], factor: number): Record<string, number> =>
  Object.fromEntries(layers.map((layer) => [layer, factor]));

let corpus: { vocabulary: WordVocabulary; pairs: IdPair[] } | undefined;

/** The numbers that patients train on, rightly paired. Those from 600 on in `toyPairs(1000, 1, 1000)` are left out. */
export function patientCorpus(): NonNullable<typeof corpus> {
  if (corpus) return corpus;
  const numbers = toyPairs(1000, 1, 1000);
  const vocabulary = wordVocabulary(numbers);
  const { encode } = vocabulary;
  const pairs = numbers
    .slice(0, PAIRS)
    .map((it) => ({ source: encode(it.source), target: encode(it.target) }));
  return (corpus = { vocabulary, pairs });
}

/** The treatment that would make a healthy patient ill in this way. */
function harm(fault: Fault, pairs: IdPair[], random: Random): Treatment {
  const oneOf = <T>(items: T[]): T => items[randomInteger(random, 0, items.length - 1)];
  const between = (low: number, high: number): number => low * (high / low) ** random();
  switch (fault) {
    case "none":
      return {};
    case "slipped lines": {
      const slip = oneOf([-1, 1]) * randomInteger(random, 1, 5);
      const moved = pairs.map(({ source }, i) => ({ source, target: pairs[i - slip]?.target }));
      return { pairs: moved.filter(({ target }) => target) };
    }
    case "copied sources": {
      const share = between(0.45, 0.6);
      return {
        pairs: pairs.map(({ source, target }) => ({
          source,
          target: random() < share ? [...source] : target,
        })),
      };
    }
    case "loud layer":
      return { volumes: { [oneOf(DECODER)]: between(300, 30_000) } };
    case "faint encoder":
      return { volumes: { encoderNorm: between(1e-6, 1e-4) } };
    case "hot layer":
      return { rates: { [oneOf([...ENCODER, ...DECODER])]: between(100, 5000) } };
    case "cold optimizer":
      return { rates: each(LAYERS, between(1e-4, 1e-2)) };
    case "early end":
      return { endBonus: between(10, 20) };
    case "late end":
      return { endBonus: -between(14, 28) };
  }
}

function multiplied(part: string, factors: Record<string, number>, by: object = {}): Record<string, number> {
  const product = { ...factors };
  for (const [layer, factor] of Object.entries(by)) {
    if (!Object.hasOwn(factors, layer))
      throw new UserError(
        `A treatment's ${part} name "${layer}". They may name ${Object.keys(factors).join(", ")}.`,
      );
    if (!Number.isFinite(factor))
      throw new UserError(`A treatment's ${part} give "${layer}" ${factor}, which is no finite number.`);
    product[layer] *= factor;
  }
  return product;
}

export function afterTreatment(condition: Condition, treatment: Treatment): Condition {
  if (typeof treatment !== "object" || !treatment || Array.isArray(treatment))
    throw new UserError("A treatment is an object, such as { endBonus: 2 }, or {} for none.");
  const { pairs = condition.pairs, volumes, rates, endBonus = 0, ...rest } = treatment;
  const [unknown] = Object.keys(rest);
  if (unknown) throw new UserError(`A treatment has pairs, volumes, rates or endBonus, and no "${unknown}".`);
  const isPair = (pair?: IdPair): boolean => Array.isArray(pair?.source) && Array.isArray(pair.target);
  if (!Array.isArray(pairs) || pairs.length === 0 || !pairs.every(isPair))
    throw new UserError("A treatment's pairs must be one or more, each with a source and a target of ids.");
  if (!Number.isFinite(endBonus))
    throw new UserError(`A treatment's endBonus is ${endBonus}, which is no finite number.`);
  return {
    pairs,
    volumes: multiplied("volumes", condition.volumes, volumes),
    rates: multiplied("rates", condition.rates, rates),
    endBonus: condition.endBonus + endBonus,
  };
}

export function faultOf(seed: number | string): Fault {
  return FAULTS[randomInteger(seededRandom(seed, "fault"), 0, FAULTS.length - 1)];
}

export function conditionOf(seed: number | string, fault: Fault = faultOf(seed)): Condition {
  const count = randomInteger(seededRandom(seed, "count"), PAIRS - 40, PAIRS); // or lost lines could be counted
  const pairs = structuredClone(patientCorpus().pairs.slice(-count));
  const health = {
    pairs,
    volumes: each(["encoderNorm", ...DECODER], 1),
    rates: each(LAYERS, 1),
    endBonus: 0,
  };
  return afterTreatment(health, harm(fault, pairs, seededRandom(seed, "harm")));
}

/** Adam. Its running means are plain arrays, so that a step can be taken inside `tf.tidy`. */
function adamWith(rates: Condition["rates"]): ReturnType<Patient["newOptimizer"]> {
  const moments: Record<string, Float64Array[]> = {};
  let step = 0;
  return (weights, gradients) => {
    const unfit = Object.keys(weights).find((name) => gradients[name]?.size !== weights[name].size);
    if (unfit)
      throw new UserError(`The optimizer needs a gradient for ${unfit}, under that name and in its shape.`);
    step++;
    const correction = Math.sqrt(1 - 0.98 ** step) / (1 - 0.9 ** step);
    return mapValues(weights, (weight, name) => {
      const [means, squares] = (moments[name] ??= [0, 1].map(() => new Float64Array(weight.size)));
      const rate = RATE * rates[layerOf(name)] * correction;
      const gradient = gradients[name].dataSync();
      const values = new Float32Array(weight.dataSync());
      for (let i = 0; i < values.length; i++) {
        means[i] += 0.1 * (gradient[i] - means[i]);
        squares[i] += 0.02 * (gradient[i] ** 2 - squares[i]);
        values[i] -= (rate * means[i]) / (Math.sqrt(squares[i]) + 1e-9);
      }
      return tf.tensor(values, weight.shape);
    });
  };
}

function patientOf(seed: number | string, condition: Condition): Patient {
  const { vocabulary } = patientCorpus();
  const sizes = { ...SIZES, sourceVocabSize: vocabulary.size, targetVocabSize: vocabulary.size };
  const config = { ...sizes, embeddings: "shared" as const, postNorm: false };
  const atVolume = (weight: tf.Tensor, name: string): tf.Tensor =>
    OUTLET.test(name) ? weight.mul(condition.volumes[layerOf(name)] ?? 1) : weight;
  return {
    vocabulary,
    pairs: condition.pairs,
    firstWeights: () => initialWeights(config, seededRandom(seed, "weights")),
    modelOf: (weights) => assembleModel(config, mapValues(weights, atVolume)),
    newOptimizer: () => adamWith(condition.rates),
    choose: (scores) => chooseWith(condition.endBonus, scores),
    treated: (treatment) => patientOf(seed, afterTreatment(condition, treatment)),
  };
}

/** The id of the highest score, once `endBonus` is added to that of `EOS`. The first on a tie. */
export function chooseWith(endBonus: number, scores: ArrayLike<number>): number {
  const biased = Array.from(scores, (score, id) => (id === EOS ? score + endBonus : score));
  return biased.reduce((best, score, id) => (score > biased[best] ? id : best), 0);
}

/** The patient that `seed` draws. It has one fault, or now and then none. With `healthy`, it surely has none. */
export function admitPatient(
  seed: number | string,
  { healthy = false }: { healthy?: boolean } = {},
): Patient {
  return patientOf(seed, conditionOf(seed, healthy ? "none" : undefined));
}
