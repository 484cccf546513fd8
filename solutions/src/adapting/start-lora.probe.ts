import { seededRandom, tf } from "mtlab";
import { probesOf, randomInteger, randomNormal, type Exercise } from "mtlab/authoring";
import { drawNamed, ONE_MATRIX, SMALL_MODEL } from "./cases.probe";

const probe = probesOf<typeof import("./start-lora")>();

export const exercise: Exercise = {
  title: "LoRA's two matrices",
  points: 2,
  probes: [
    probe({
      name: "startLora",
      cases: (random) =>
        [
          { about: "one matrix and rank 1", shapes: ONE_MATRIX, rank: 1 },
          { about: "a small model and rank 2", shapes: SMALL_MODEL, rank: 2 },
          { about: "a larger matrix", shapes: { "key.weight": [randomInteger(random, 6, 7), 5] }, rank: 4 },
        ].map(({ about, shapes, rank }) => ({
          about,
          input: { weights: drawNamed(random, shapes), rank, seed: randomInteger(random, 1, 1000) },
        })),
      run: ({ startLora }, { weights, rank, seed }) =>
        startLora(weights, rank, (shape) => {
          // The draw follows from the shape, so that the order of the calls makes no difference.
          const random = seededRandom(seed, ...shape);
          return tf.tensor(
            new Float32Array(tf.util.sizeFromShape(shape)).map(() => randomNormal(random)),
            shape,
          );
        }),
    }),
  ],
};
