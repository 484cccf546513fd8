import { tf, type Tensor } from "mtlab";
import { probesOf, type Exercise } from "mtlab/authoring";
import { drawNamed, ONE_MATRIX, SMALL_MODEL } from "./cases.probe";

const probe = probesOf<typeof import("./fine-tune")>();

export const exercise: Exercise = {
  title: "Fine-tuning",
  points: 3,
  probes: [
    probe({
      name: "fineTune",
      cases: (random) => [
        {
          about: "one matrix and one step",
          input: { start: drawNamed(random, ONE_MATRIX), steps: 1, rate: 0.1 },
        },
        {
          about: "one matrix and three steps",
          input: { start: drawNamed(random, ONE_MATRIX), steps: 3, rate: 0.25 },
        },
        {
          about: "several weights and five steps",
          input: { start: drawNamed(random, SMALL_MODEL), steps: 5, rate: 0.05 },
        },
      ],
      run({ fineTune }, { start, steps, rate }) {
        const bystander = tf.tidy(() => tf.variable(tf.scalar(0.5)));
        const asked: number[] = [];
        // Each step pulls the weights towards another value, as each batch does.
        const lossAt = (weights: Record<string, Tensor>, step: number): Tensor => {
          asked.push(step);
          const distances = Object.values(weights).map((weight) =>
            weight
              .sub(bystander.mul(1.013 + step * step))
              .square()
              .sum(),
          );
          return tf.addN(distances);
        };
        try {
          const tuned = fineTune(start, lossAt, steps, rate);
          const weights = Object.fromEntries(Object.entries(tuned).map(([name, x]) => [name, x.clone()]));
          tf.dispose(Object.values(tuned).filter((x) => !Object.values(start).includes(x)));
          return { weights, asked, bystander: bystander.dataSync()[0] };
        } finally {
          bystander.dispose();
        }
      },
      properties: [
        {
          broken:
            "A variable that is none of the weights was trained too. Tell the optimizer which are its own.",
          holds: ({ output }) => output.bystander === 0.5,
        },
        {
          broken: "`lossAt` must be called once for each step, with 0, 1, 2 and so on.",
          holds: ({ input, output }) =>
            output.asked.length === input.steps && output.asked.every((step, i) => step === i),
        },
      ],
      forbidLeaks: true,
    }),
  ],
};
