import { BOS, UNK, type Cache, type KeysAndValues, type Random, type StepResult } from "mtlab";
import {
  at,
  mapTensor,
  maskOfLengths,
  probesOf,
  randomInteger,
  randomTensor,
  take,
  tensorOf,
  upTo,
  type Case,
  type Exercise,
  type Plain,
  type Property,
  type TensorData,
} from "mtlab/authoring";
import { modelOf, smallModel, VOCABULARY, type ModelData, type ModelSize } from "./small-model.probe";

const probe = probesOf<typeof import("./decode-step")>();

type Stored = Plain<KeysAndValues>;
type StepInput = { tokens: TensorData; cache: Plain<Cache>; model: ModelData };

const randomStored = (random: Random, shape: number[]): Stored => ({
  keys: randomTensor(random, shape),
  values: randomTensor(random, shape),
});

const changeAll = (layers: Stored[], change: (x: TensorData) => TensorData): Stored[] =>
  layers.map(({ keys, values }) => ({ keys: change(keys), values: change(values) }));

function rememberCases(random: Random): Case<{ past?: Stored; latest: Stored }>[] {
  const draw = (about: string, [batch, heads, length, width]: number[]) => ({
    about,
    input: {
      past: length > 0 ? randomStored(random, [batch, heads, length, width]) : undefined,
      latest: randomStored(random, [batch, heads, 1, width]),
    },
  });
  return [
    draw("the first token, which has no past", [1, 1, 0, 2]),
    draw("the second token", [1, 1, 1, 2]),
    draw("a batch with a longer past", [2, 3, randomInteger(random, 5, 6), 4]),
  ];
}

function stepCases(random: Random): Case<StepInput>[] {
  const draw = (about: string, position: number, lengths: number[], size: ModelSize): Case<StepInput> => {
    const { width, heads, layers } = size;
    const stored = (length: number): Stored[] =>
      upTo(layers).map(() => randomStored(random, [lengths.length, heads, length, width / heads]));
    const token = (): number =>
      position === 0 ? BOS : randomInteger(random, UNK + 1, VOCABULARY.target - 1);
    const cache = {
      position,
      self: position === 0 ? [] : stored(position),
      cross: stored(Math.max(...lengths)),
      sourceMask: maskOfLengths(lengths),
    };
    const tokens = tensorOf([lengths.length], token, "int32");
    return { about, input: { tokens, cache, model: smallModel(random, size) } };
  };
  return [
    draw("the first token", 0, [3], { width: 4, heads: 1, layers: 1 }),
    draw("the third token", 2, [3], { width: 4, heads: 1, layers: 1 }),
    draw("two layers and two heads", 1, [3], { width: 6, heads: 2, layers: 2 }),
    draw("a batch of padded sources", randomInteger(random, 5, 6), [2, 7], {
      width: 12,
      heads: 3,
      layers: 2,
    }),
    draw("a post-norm model", 3, [2], { width: 8, heads: 2, layers: 1, postNorm: true }),
  ];
}

const properties: Property<StepInput, Plain<StepResult>>[] = [
  {
    broken: "These are not log-probabilities: the exponentials of a row must add up to 1.",
    holds: ({ output: { logProbs }, same }) =>
      same(
        logProbs.values.reduce((sum, value) => sum + Math.exp(value), 0),
        logProbs.shape[0],
      ),
  },
  {
    broken: "The new cache must be one position further, with one more key and value in every layer.",
    holds: ({ input, output: { cache } }) =>
      cache.position === input.cache.position + 1 &&
      cache.self.length === input.model.config.decoderLayers &&
      cache.self.every(({ keys, values }) => [keys, values].every((x) => x.shape[2] === cache.position)),
  },
  {
    broken: "The source's padding changed the result. What `sourceMask` hides must have no effect.",
    async holds({ input, output, run, same }) {
      const { cross, sourceMask } = input.cache;
      const disturb = (x: TensorData): TensorData =>
        mapTensor(x, (value, [b, , s]) => (at(sourceMask, [b, 0, 0, s]) ? value : 1 - 2 * value));
      const other = await run({ ...input, cache: { ...input.cache, cross: changeAll(cross, disturb) } });
      return same(other.logProbs, output.logProbs);
    },
  },
  {
    broken: "A row's result depends on its place in the batch, so rows are being mixed.",
    async holds({ input: { tokens, cache, model }, output, run, same }) {
      const reverse = (x: TensorData): TensorData => take(x, 0, upTo(x.shape[0]).reverse());
      const reversed = {
        position: cache.position,
        self: changeAll(cache.self, reverse),
        cross: changeAll(cache.cross, reverse),
        sourceMask: reverse(cache.sourceMask),
      };
      const other = await run({ tokens: reverse(tokens), cache: reversed, model });
      return same(other.logProbs, reverse(output.logProbs));
    },
  },
];

export const exercise: Exercise = {
  title: "One step of decoding",
  points: 5,
  probes: [
    probe({
      name: "remember",
      cases: rememberCases,
      run: ({ remember }, { past, latest }) => remember(past, latest),
    }),
    probe({
      name: "decodeStep",
      cases: stepCases,
      run: ({ decodeStep }, { model, tokens, cache }) => decodeStep(modelOf(model), tokens, cache),
      properties,
    }),
  ],
};
