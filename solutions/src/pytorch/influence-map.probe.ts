import { probesOf, randomInteger, randomTensor, tensorOf, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./influence-map")>();

export const exercise: Exercise = {
  title: "Who can see whom",
  points: 4,
  probes: [
    probe({
      name: "influenceMap",
      cases: (random) =>
        [
          { about: "one sentence of three tokens", shape: [1, 3, 2] },
          { about: "two sentences of three tokens", shape: [2, 3, 4] },
        ].map(({ about, shape }) => ({
          about,
          input: {
            before: randomTensor(random, shape),
            after: randomTensor(random, [shape[0] * shape[1], ...shape]),
          },
        })),
      run: ({ influenceMap }, { before, after }) => influenceMap(before, after),
    }),
    probe({
      name: "countLeaks",
      cases(random) {
        type Sees = (output: number, changed: number) => boolean;
        const draw = (about: string, sentences: number, length: number, sees: Sees, noise = 0) => {
          const count = sentences * length;
          const map = tensorOf([count, count], ([output, changed]) =>
            sees(output, changed) ? randomInteger(random, 1, 90) / 100 : noise,
          );
          return { about, input: { map, length } };
        };
        const length = randomInteger(random, 3, 4);
        const causal: Sees = (output, changed) => changed <= output;
        return [
          draw("a right attention over one sentence", 1, 3, causal),
          draw("a sentence in which everything sees everything", 1, length, () => true),
          draw("a sentence in which nothing sees anything", 1, length, () => false),
          draw("two sentences that are run as one", 2, length, causal),
          draw("two sentences in which everything sees everything", 2, length, () => true),
          draw("rounding errors of 0.0001", 2, 3, (output, changed) => output === changed, 0.0001),
          draw("scattered influences", 3, length + 1, () => random() < 0.5),
        ];
      },
      run: ({ countLeaks }, { map, length }) => countLeaks(map, length),
    }),
  ],
};
