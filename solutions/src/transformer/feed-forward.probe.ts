import { probesOf, randomInteger, randomTensor, type Exercise, type TensorData } from "mtlab/authoring";
import { randomFeedForward, type FeedForwardData } from "./cases.probe";
import { firstPositionHolds, keepsSentencesApart } from "./properties.probe";

const probe = probesOf<typeof import("./feed-forward")>();

type Input = { x: TensorData; weights: FeedForwardData };

export const exercise: Exercise = {
  title: "The feed-forward block",
  points: 1,
  probes: [
    probe({
      name: "feedForward",
      cases: (random) =>
        [
          { about: "one token, with F = D", shape: [1, 1, 3], hidden: 3, scale: 1 },
          { about: "a sentence", shape: [1, 3, 4], hidden: 7, scale: 1 },
          {
            about: "a batch of large numbers",
            shape: [2, 5, 6],
            hidden: randomInteger(random, 9, 14),
            scale: 6,
          },
        ].map(({ about, shape, hidden, scale }) => ({
          about,
          input: {
            x: randomTensor(random, shape, scale),
            weights: randomFeedForward(random, shape[2], hidden),
          },
        })),
      run: ({ feedForward }, { x, weights }) => feedForward(x, weights),
      properties: [
        firstPositionHolds<Input, "x">(
          "x",
          "One token changed another's result. This block works on each token alone.",
        ),
        keepsSentencesApart<Input, "x">("x"),
      ],
    }),
  ],
};
