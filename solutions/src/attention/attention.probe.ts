import type { Random } from "mtlab";
import { probesOf, randomTensor, upTo, type Case, type Exercise, type TensorData } from "mtlab/authoring";
import { layouts } from "./cases.probe";
import { hidesLargeScores, ignoresFuture, ignoresPadding, keepsSentencesApart } from "./properties.probe";

const probe = probesOf<typeof import("./attention")>();

type Input = { queries: TensorData; keys: TensorData; values: TensorData; mask?: TensorData };
type WeightsInput = Omit<Input, "values">;

function cases(random: Random): Case<Input>[] {
  return layouts(random).map(({ about, batch, heads, queries, keys, headWidth, mask }) => {
    const draw = (length: number): TensorData => randomTensor(random, [batch, heads, length, headWidth]);
    return { about, input: { queries: draw(queries), keys: draw(keys), values: draw(keys), mask } };
  });
}

export const exercise: Exercise = {
  title: "Scaled dot-product attention",
  points: 4,
  probes: [
    probe({
      name: "attentionWeights",
      cases: (random): Case<WeightsInput>[] =>
        cases(random).map(({ about, input: { queries, keys, mask } }) => ({
          about,
          input: { queries, keys, mask },
        })),
      run: ({ attentionWeights }, { queries, keys, mask }) => attentionWeights(queries, keys, mask),
      properties: [
        {
          broken: "A query's weights don't add up to 1 over the keys.",
          holds({ output: { shape, values }, same }) {
            const rowSum = (row: number): number =>
              upTo(shape[3]).reduce((sum, s) => sum + values[row * shape[3] + s], 0);
            return upTo(values.length / shape[3]).every((row) => same(rowSum(row), 1));
          },
        },
        ignoresPadding<WeightsInput>(["keys"]),
        ignoresFuture<WeightsInput>(["keys"]),
        keepsSentencesApart<WeightsInput>(["queries", "keys", "mask"]),
        hidesLargeScores<WeightsInput>("weights"),
      ],
    }),
    probe({
      name: "attention",
      cases,
      run: ({ attention }, { queries, keys, values, mask }) => attention(queries, keys, values, mask),
      properties: [
        ignoresPadding<Input>(["keys", "values"]),
        ignoresFuture<Input>(["keys", "values"]),
        keepsSentencesApart<Input>(["queries", "keys", "values", "mask"]),
        hidesLargeScores<Input>("values"),
      ],
    }),
  ],
};
