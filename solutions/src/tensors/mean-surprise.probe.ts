import { tf, type Random, type Tensor } from "mtlab";
import {
  probesOf,
  randomInteger,
  randomTensor,
  tensorOf,
  upTo,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";

const probe = probesOf<typeof import("./mean-surprise")>();

function cases(random: Random): Case<{ scores: TensorData; wanted: TensorData }>[] {
  /** Each row wants as many neighbouring words as there are shares. */
  const drawn = (about: string, length: number, size: number, shares: number[]) => {
    const first = upTo(length).map(() => randomInteger(random, 0, size - shares.length));
    const wanted = tensorOf([length, size], ([t, word]) => shares[word - first[t]] ?? 0);
    return { about, input: { scores: randomTensor(random, [length, size]), wanted } };
  };
  return [
    drawn("one row with one right word", 1, 3, [1]),
    drawn("two rows, each with one right word", 2, 3, [1]),
    drawn("rows that share their weight between two words", randomInteger(random, 3, 4), 6, [0.75, 0.25]),
  ];
}

export const exercise: Exercise = {
  title: "Surprise",
  points: 2,
  probes: [
    probe({
      name: "meanSurprise",
      cases,
      run: ({ meanSurprise }, { scores, wanted }) => meanSurprise(scores, wanted),
    }),
    probe({
      name: "meanSurprise",
      cases: (random) =>
        cases(random).map(({ about, input }) => ({ about: `the gradient on ${about}`, input })),
      run: ({ meanSurprise }, { scores, wanted }) => tf.grad((x: Tensor) => meanSurprise(x, wanted))(scores),
    }),
  ],
};
