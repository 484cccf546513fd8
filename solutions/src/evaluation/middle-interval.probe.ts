import { probesOf, randomInteger, shuffled, upTo, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./middle-interval")>();

export const exercise: Exercise = {
  title: "The middle 95%",
  points: 1,
  probes: [
    probe({
      name: "middleInterval",
      cases: (random) =>
        [5, 40, 70, randomInteger(random, 120, 130)].map((count) => ({
          about: `${count} values`,
          input: {
            values: shuffled(
              upTo(count).map((i) => i - 4 + randomInteger(random, 1, 9) / 10),
              random,
            ),
          },
        })),
      run: ({ middleInterval }, { values }) => middleInterval(values),
    }),
  ],
};
