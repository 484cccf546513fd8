import { probesOf, randomAttention, type Exercise } from "mtlab/authoring";
import { attentionState } from "./cases.probe";

const probe = probesOf<typeof import("./torch-attention")>();

export const exercise: Exercise = {
  title: "Packed attention weights",
  points: 3,
  probes: [
    probe({
      name: "attentionFromTorch",
      cases: (random) => [
        { about: "a width of 2", input: { state: attentionState(random, "attend", 2), name: "attend" } },
        {
          about: "a width of 4, beside another module",
          input: {
            state: {
              ...attentionState(random, "layer.first", 4),
              ...attentionState(random, "layer.second", 4),
            },
            name: "layer.second",
          },
        },
      ],
      run: ({ attentionFromTorch }, { state, name }) => attentionFromTorch(state, name),
    }),
    probe({
      name: "attentionToTorch",
      cases(random) {
        const { query, key, value, output } = randomAttention(random, 4);
        return [
          { about: "a width of 2", input: { weights: randomAttention(random, 2), name: "attend" } },
          {
            about: "a width of 4, in an object that lists the projections in another order",
            input: { weights: { key, output, query, value }, name: "layer.second" },
          },
        ];
      },
      run: ({ attentionToTorch }, { weights, name }) => attentionToTorch(weights, name),
    }),
  ],
};
