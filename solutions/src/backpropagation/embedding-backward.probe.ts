import { randomInteger, randomTensor, shuffled, tensorOf, upTo, type Exercise } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";

const probe = ownGradientProbes<typeof import("./embedding-backward")>();

export const exercise: Exercise = {
  title: "An embedding, backwards",
  points: 2,
  probes: [
    probe({
      name: "embeddingBackward",
      cases: (random) => {
        const of = (about: string, vocabSize: number, rows: number[][]) => {
          const shape = [rows.length, rows[0].length];
          const width = randomInteger(random, 2, 3);
          const input = {
            table: randomTensor(random, [vocabSize, width]),
            ids: tensorOf(shape, ([b, t]) => rows[b][t], "int32"),
            dy: randomTensor(random, [...shape, width]),
          };
          return { about, input };
        };
        const [p, q, r] = shuffled(upTo(4), random).map((id) => id + 1);
        return [
          of("two different tokens", 4, [[3, 1]]),
          of("a token that comes twice in a sentence", 5, [[p, 4, p]]),
          of("a token that comes in two sentences", 5, [
            [q, r],
            [p, q],
            [4, r],
          ]),
          of("a table whose last rows are not used", 7, [[r, p]]),
          of("the id 0", 4, [[0, 3, 0]]),
        ];
      },
      run: ({ embeddingBackward }, { table, ids, dy }) => embeddingBackward(table, ids, dy),
    }),
  ],
};
