import { tf } from "mtlab";
import {
  probesOf,
  randomIds,
  randomInteger,
  randomTensor,
  take,
  upTo,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";
import { keepsSentencesApart } from "./properties.probe";

const probe = probesOf<typeof import("./embed")>();

type Input = { ids: TensorData; table: TensorData; start: number };

export const exercise: Exercise = {
  title: "Embedding tokens and their positions",
  points: 2,
  probes: [
    probe({
      name: "embed",
      cases: (random) =>
        [
          { about: "two tokens", lengths: [2], vocabSize: 7, width: 4, start: 0 },
          { about: "a padded batch", lengths: [5, 3], vocabSize: 11, width: 6, start: 0 },
          { about: "one token at position 3", lengths: [1], vocabSize: 7, width: 6, start: 3 },
          {
            about: "a batch that starts late",
            ...{ lengths: [4, 4, 4], vocabSize: 13, width: 10, start: randomInteger(random, 5, 20) },
          },
        ].map(({ about, lengths, vocabSize, width, start }) => ({
          about,
          input: {
            ids: randomIds(random, lengths, vocabSize),
            table: randomTensor(random, [vocabSize, width]),
            start,
          },
        })),
      run: ({ embed }, { ids, table, start }) => embed(ids, table, start),
      properties: [
        {
          broken:
            "A token that is embedded alone, with its position as `start`, differs from the same token in its sentence.",
          async holds({ input, output, run, same }) {
            const last = upTo(input.ids.shape[1]).slice(-1);
            const alone = { ...input, ids: take(input.ids, 1, last), start: input.start + last[0] };
            return same(await run(alone), take(output, 1, last));
          },
        },
        keepsSentencesApart<Input, "ids">("ids"),
      ],
    }),
    probe({
      name: "embed",
      cases: (random) => [
        {
          about: "its gradient with respect to the table",
          input: { ids: randomIds(random, [3], 7), table: randomTensor(random, [7, 4]) },
        },
      ],
      run: ({ embed }, { ids, table }) => tf.grad((learned) => embed(ids, learned, 0).square().sum())(table),
    }),
  ],
};
