import { EOS, type Candidate, type Hypothesis, type Random } from "mtlab";
import { probesOf, type Case, type Exercise } from "mtlab/authoring";
import { essentials, hypothesesWith, randomWords, rowWith } from "./hypotheses.probe";

const probe = probesOf<typeof import("./advance-beam")>();

interface Input {
  beam: { live: Candidate[]; finished: Hypothesis[] };
  logProbs: Float32Array[];
  beamSize: number;
  maxLength: number;
}

function cases(random: Random): Case<Input>[] {
  /** The live hypotheses have two tokens, and one row of `likely` each. */
  const draw = (about: string, likely: Record<number, number>[], done: number, maxLength: number) => {
    const scores = likely.map((_, i) => -1 - i / 4);
    const live = hypothesesWith(random, 2, scores).map((hypothesis) => ({ ...hypothesis, parent: 0 }));
    const finished = [-3.5, -4.25]
      .slice(0, done)
      .map((score) => ({ tokens: [...randomWords(random, 1), EOS], score }));
    const logProbs = likely.map((row) => rowWith(random, row));
    return { about, input: { beam: { live, finished }, logProbs, beamSize: live.length + done, maxLength } };
  };
  const start = { live: [{ tokens: [], score: 0, parent: 0 }], finished: [] };
  const firstRow = rowWith(random, { 4: -1.5, 6: -0.5 });
  return [
    { about: "the first step", input: { beam: start, logProbs: [firstRow], beamSize: 2, maxLength: 9 } },
    draw("a step at which nothing ends", [{ 4: -1 }, { 5: -0.5, 6: -3 }], 0, 9),
    draw("a best candidate that ends", [{ [EOS]: -0.5, 4: -1.5 }, { 5: -0.5 }], 0, 9),
    draw("an `EOS` that is not among the best", [{ 4: -0.5, [EOS]: -2 }, { 6: -0.5 }], 0, 9),
    draw("a beam with a hypothesis finished already", [{ 4: -1, 5: -1.5 }, { [EOS]: -1 }], 1, 9),
    draw("one token short of the maximum length", [{ 4: -1 }, { 5: -0.5 }], 0, 4),
    draw("reaching the maximum length", [{ 4: -0.5, [EOS]: -1 }, { 6: -1 }, {}], 1, 3),
    draw("a beam that has finished altogether", [], 2, 9),
  ];
}

export const exercise: Exercise = {
  title: "Setting finished hypotheses aside",
  points: 3,
  probes: [
    probe({
      name: "advanceBeam",
      cases,
      run({ advanceBeam }, { beam, logProbs, beamSize, maxLength }) {
        const next = advanceBeam(beam, logProbs, beamSize, maxLength);
        return Array.isArray(next?.finished) ? { ...next, finished: next.finished.map(essentials) } : next;
      },
      properties: [
        {
          broken:
            "The live and the finished hypotheses together must fill the `beamSize` places, and no more.",
          holds: ({ input, output }) => output.live.length + output.finished.length === input.beamSize,
        },
        {
          broken: "A live hypothesis ends in `EOS` or has `maxLength` tokens, so it should be finished.",
          holds: ({ input, output }) =>
            output.live.every(({ tokens }) => tokens.at(-1) !== EOS && tokens.length < input.maxLength),
        },
        {
          broken: "Hypotheses that had finished before must stay as they were, at the front of `finished`.",
          holds: ({ input: { beam }, output, same }) =>
            same(output.finished.slice(0, beam.finished.length), beam.finished),
        },
      ],
      forbidLeaks: true,
    }),
  ],
};
