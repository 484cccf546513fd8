import { EOS, PAD, tf, UNK, type Random } from "mtlab";
import {
  at,
  mapTensor,
  probesOf,
  randomIds,
  randomInteger,
  randomTensor,
  tensorOf,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";

const probe = probesOf<typeof import("./smoothed-loss")>();

type Input = { logits: TensorData; labels: TensorData; smoothing: number };

function draw(
  random: Random,
  about: string,
  lengths: number[],
  vocabSize: number,
  smoothing: number,
): Case<Input> {
  const labels = mapTensor(randomIds(random, lengths, vocabSize), (id, [b, t]) =>
    t > 0 && t === lengths[b] - 1 ? EOS : b === 2 && t === 0 ? UNK : id,
  );
  return {
    about,
    input: { logits: randomTensor(random, [...labels.shape, vocabSize], 2), labels, smoothing },
  };
}

function cases(random: Random): Case<Input>[] {
  const flat = tensorOf([3], ([t]) => [randomInteger(random, 4, 6), PAD, EOS][t], "int32");
  const extreme = draw(random, "logits so far apart that a probability rounds to 0", [2], 6, 0.1);
  extreme.input.logits = mapTensor(extreme.input.logits, (value, [, , v]) => (v === 1 ? 150 : value));
  return [
    draw(random, "one label and no smoothing", [1], 5, 0),
    draw(random, "one label with smoothing", [1], 6, 0.2),
    draw(random, "a sentence that ends in `EOS`", [3], 7, 0.1),
    draw(random, "a padded batch with no smoothing", [4, 1], 7, 0),
    draw(random, "a padded batch", [2, randomInteger(random, 5, 7), 4], 9, 0.3),
    {
      about: "logits [T, V] with no batch axis",
      input: { logits: randomTensor(random, [3, 7], 2), labels: flat, smoothing: 0.1 },
    },
    extreme,
  ];
}

export const exercise: Exercise = {
  title: "The label-smoothed loss",
  points: 4,
  probes: [
    probe({
      name: "smoothedLoss",
      cases,
      run: ({ smoothedLoss }, { logits, labels, smoothing }) => smoothedLoss(logits, labels, smoothing),
      properties: [
        {
          broken: "The logits at a position whose label is `PAD` changed the loss. Padding must not count.",
          async holds({ input, output, run, same }) {
            const isPadding = (index: number[]): boolean => at(input.labels, index.slice(0, -1)) === PAD;
            const logits = mapTensor(input.logits, (value, index) => (isPadding(index) ? -value : value));
            return same(await run({ ...input, logits }), output);
          },
        },
        {
          broken:
            "Adding 1 to every logit changed the loss, although it changes no probability. Logits are not yet log-probabilities.",
          holds: async ({ input, output, run, same }) =>
            same(await run({ ...input, logits: mapTensor(input.logits, (value) => value + 1) }), output),
        },
      ],
    }),
    probe({
      name: "smoothedLoss",
      cases: (random) => [draw(random, "its gradient with respect to the logits", [3, 2], 6, 0.1)],
      run: ({ smoothedLoss }, { logits, labels, smoothing }) =>
        tf.grad((given) => smoothedLoss(given, labels, smoothing))(logits),
    }),
  ],
};
