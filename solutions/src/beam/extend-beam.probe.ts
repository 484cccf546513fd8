import type { Hypothesis, Random } from "mtlab";
import { probesOf, randomInteger, type Case, type Exercise } from "mtlab/authoring";
import { hypothesesWith, rowWith, VOCAB_SIZE } from "./hypotheses.probe";

const probe = probesOf<typeof import("./extend-beam")>();

type Input = { beam: Hypothesis[]; logProbs: Float32Array[]; width: number };

function cases(random: Random): Case<Input>[] {
  const draw = (about: string, width: number, scores: number[], likely: Record<number, number>[]) => ({
    about,
    input: {
      beam: hypothesesWith(random, scores[0] === 0 ? 0 : 2, scores),
      logProbs: scores.map((_, i) => rowWith(random, likely[i])),
      width,
    },
  });
  return [
    draw("the first step", 2, [0], [{ 4: -1.5, 6: -0.5 }]),
    draw("two hypotheses with one good token each", 2, [-1, -1.5], [{ 5: -1 }, { 4: -0.25 }]),
    draw("a hypothesis with two good tokens", 2, [-1, -3], [{ 4: -1, 6: -0.75 }, { 5: -0.125 }]),
    draw("three hypotheses", randomInteger(random, 4, 6), [-0.5, -0.75, -1.25], []),
    draw(
      "candidates that tie",
      3,
      [-1, -1.5],
      [
        { 5: -1.5, 6: -1.5 },
        { 3: -1, 4: -1 },
      ],
    ),
    draw("a width larger than the number of candidates", VOCAB_SIZE + 2, [0], []),
    draw("an empty beam", 0, [], []),
  ];
}

export const exercise: Exercise = {
  title: "Extending a beam",
  points: 3,
  probes: [
    probe({
      name: "extendBeam",
      cases,
      run: ({ extendBeam }, { beam, logProbs, width }) => extendBeam(beam, logProbs, width),
      properties: [
        {
          broken: "There must be `width` candidates, or all of them if there are fewer.",
          holds: ({ input, output }) =>
            output.length === Math.min(input.width, input.beam.length * VOCAB_SIZE),
        },
        {
          broken: "A candidate's tokens must be those of `beam[parent]`, and then one more.",
          holds: ({ input, output, same }) =>
            output.every(({ parent, tokens }) => same(tokens.slice(0, -1), input.beam[parent].tokens)),
        },
        {
          broken: "A candidate's score must be its parent's score plus the log-probability of its new token.",
          holds: ({ input: { beam, logProbs }, output, same }) =>
            output.every(({ parent, tokens, score }) =>
              same(score, beam[parent].score + logProbs[parent][tokens[tokens.length - 1]]),
            ),
        },
        {
          broken: "The candidates must come best first, and the best score is the highest.",
          holds: ({ output }) => output.every(({ score }, i) => i === 0 || score <= output[i - 1].score),
        },
      ],
      forbidLeaks: true,
    }),
  ],
};
