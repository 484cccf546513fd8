import { tf, type NamedTensors, type Random, type Tensor } from "mtlab";
import { probesOf, type Case, type Exercise } from "mtlab/authoring";
import { drawNamed, ONE_MATRIX, SMALL_MODEL, type NamedData } from "./cases.probe";

const probe = probesOf<typeof import("./apply-lora")>();

type Input = { frozen: NamedData; adapters: NamedData; alpha: number };

function draw(
  random: Random,
  about: string,
  shapes: Record<string, number[]>,
  ranks: Record<string, number>,
  alpha: number,
): Case<Input> {
  const thin = Object.entries(ranks).flatMap(([name, rank]) => [
    [`${name}.down`, [shapes[name][0], rank]],
    [`${name}.up`, [rank, shapes[name][1]]],
  ]);
  return {
    about,
    input: {
      frozen: drawNamed(random, shapes),
      adapters: drawNamed(random, Object.fromEntries(thin)),
      alpha,
    },
  };
}

export const exercise: Exercise = {
  title: "Applying LoRA",
  points: 2,
  probes: [
    probe({
      name: "applyLora",
      cases: (random) => [
        draw(random, "one matrix and rank 1", ONE_MATRIX, { "query.weight": 1 }, 1),
        draw(random, "one matrix, rank 4 and alpha 8", ONE_MATRIX, { "query.weight": 4 }, 8),
        draw(
          random,
          "a small model with ranks 1 and 2",
          SMALL_MODEL,
          { "expand.weight": 1, "contract.weight": 2 },
          3,
        ),
        draw(random, "a matrix that has no adapter", SMALL_MODEL, { "contract.weight": 2 }, 0.5),
      ],
      run: ({ applyLora }, { frozen, adapters, alpha }) => applyLora(frozen, adapters, alpha),
    }),
    probe({
      name: "applyLora",
      cases: (random) => [
        draw(random, "its gradient with respect to up", ONE_MATRIX, { "query.weight": 2 }, 3),
      ],
      run({ applyLora }, { frozen, adapters, alpha }) {
        const weightsWith = (up: Tensor): NamedTensors =>
          applyLora({ ...frozen }, { ...adapters, "query.weight.up": up }, alpha);
        return tf.grad((up) => weightsWith(up)["query.weight"].square().sum())(adapters["query.weight.up"]);
      },
    }),
  ],
};
