import type { Random } from "mtlab";
import {
  maskOfLengths,
  maskOfPast,
  probesOf,
  randomAttention,
  randomInteger,
  randomTensor,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";
import { paddingOf } from "./cases.probe";
import { ignoresFuture, ignoresPadding, keepsSentencesApart } from "./properties.probe";

const probe = probesOf<typeof import("./self-and-cross-attention")>();

type SelfInput = {
  x: TensorData;
  heads: number;
  mask: TensorData;
  weights: ReturnType<typeof randomAttention>;
};
type CrossInput = SelfInput & { memory: TensorData };

function selfCases(random: Random): Case<SelfInput>[] {
  const draw = (about: string, shape: number[], heads: number, mask: TensorData): Case<SelfInput> => ({
    about,
    input: { x: randomTensor(random, shape), heads, mask, weights: randomAttention(random, shape[2]) },
  });
  const length = randomInteger(random, 5, 7);
  return [
    draw("a sentence with nothing hidden", [1, 2, 3], 1, maskOfLengths([2])),
    draw("a causal mask", [1, 3, 4], 2, maskOfPast(3)),
    draw("a padded batch", [2, length, 12], 3, maskOfLengths([3, length])),
  ];
}

function crossCases(random: Random): Case<CrossInput>[] {
  const draw = (
    about: string,
    [batch, length, width]: number[],
    heads: number,
    mask: TensorData,
  ): Case<CrossInput> => {
    const [x, memory] = [length, mask.shape[3]].map((own) => randomTensor(random, [batch, own, width]));
    return { about, input: { x, memory, heads, mask, weights: randomAttention(random, width) } };
  };
  const length = randomInteger(random, 6, 7);
  return [
    draw("a source and a translation of one length", [1, 2, 3], 1, paddingOf([2], 2)),
    draw("a padded source", [1, 3, 4], 2, paddingOf([2], 3)),
    draw("a source shorter than its translation", [1, 5, 4], 2, paddingOf([3], 3)),
    draw("a batch of padded sources", [2, 5, 12], 3, maskOfLengths([length, 4])),
  ];
}

export const exercise: Exercise = {
  title: "Self-attention and cross-attention",
  points: 3,
  probes: [
    probe({
      name: "selfAttention",
      cases: selfCases,
      run: ({ selfAttention }, { x, weights, heads, mask }) => selfAttention(x, weights, heads, mask),
      properties: [ignoresFuture<SelfInput>(["x"]), keepsSentencesApart<SelfInput>(["x", "mask"])],
    }),
    probe({
      name: "crossAttention",
      cases: crossCases,
      run: ({ crossAttention }, { x, memory, weights, heads, mask }) =>
        crossAttention(x, memory, weights, heads, mask),
      properties: [
        ignoresPadding<CrossInput>(["memory"]),
        keepsSentencesApart<CrossInput>(["x", "memory", "mask"]),
      ],
    }),
  ],
};
