import { EOS, UNK, type Hypothesis, type Random } from "mtlab";
import { probesOf, randomInteger, type Case, type Exercise } from "mtlab/authoring";
import { randomWords, rowWith } from "./hypotheses.probe";

const probe = probesOf<typeof import("./penalties")>();

function choiceCases(random: Random): Case<{ finished: Hypothesis[]; lengthPenalty: number }>[] {
  /** `length` counts the `EOS`. */
  const ended = (length: number, score: number): Hypothesis => ({
    tokens: [...randomWords(random, length - 1), EOS],
    score,
  });
  const draw = (about: string, lengthPenalty: number, ...finished: Hypothesis[]) => ({
    about,
    input: { finished, lengthPenalty },
  });
  const three = (): Hypothesis[] => [ended(2, -2), ended(4, -2.5), ended(9, -4.5)];
  return [
    draw("no length penalty", 0, ended(3, -3), ended(2, -1.5), ended(5, -2)),
    draw("a length penalty of 1", 1, ...three()),
    draw("a length penalty of 0.5", 0.5, ...three()),
    draw("a close choice between a short and a long one", 1, ended(2, -2), ended(4, -4.5)),
    draw("a close choice that the longer one wins", 1, ended(2, -2), ended(4, -3.75)),
    draw("a winner cut off at the maximum length", 1, ended(3, -4), {
      tokens: randomWords(random, 5),
      score: -3,
    }),
    draw("a tie", 1, ended(2, -3), ended(4, -6)),
    draw("an empty translation among the choices", 1, ended(1, -0.5), ended(3, -3)),
  ];
}

export const exercise: Exercise = {
  title: "Length and unknown-word penalties",
  points: 3,
  probes: [
    probe({
      name: "bestTranslation",
      cases: choiceCases,
      run: ({ bestTranslation }, { finished, lengthPenalty }) => bestTranslation(finished, lengthPenalty),
      properties: [
        {
          broken: "The result must be the tokens of one of the hypotheses, with nothing but `EOS` left out.",
          holds: ({ input, output }) =>
            input.finished.some(({ tokens }) => [`${output}`, `${[...output, EOS]}`].includes(`${tokens}`)) &&
            !output.includes(EOS),
        },
      ],
    }),
    probe({
      name: "penalizeUnknown",
      cases: (random) =>
        [2, 0, 1, randomInteger(random, 3, 9) + 0.5, -1.5].map((penalty) => ({
          about: `a penalty of ${penalty}`,
          input: { logProbs: rowWith(random, { [UNK]: -0.5 }), penalty },
        })),
      run: ({ penalizeUnknown }, { logProbs, penalty }) => penalizeUnknown(logProbs, penalty),
      properties: [
        {
          broken: "A token other than `UNK` has changed.",
          holds: ({ input, output, same }) =>
            output.every((value, id) => id === UNK || same(value, input.logProbs[id])),
        },
      ],
      forbidLeaks: true,
    }),
  ],
};
