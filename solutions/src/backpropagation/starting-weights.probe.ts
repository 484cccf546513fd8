import { seededRandom, tf } from "mtlab";
import { randomInteger, type Exercise } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";

const probe = ownGradientProbes<typeof import("./starting-weights")>();

export const exercise: Exercise = {
  title: "Initialization",
  points: 3,
  probes: [
    probe({
      name: "startingWeights",
      cases: (random) => {
        const of = (about: string, inputs: number, outputs: number, hasRelu: boolean) => ({
          about,
          input: { inputs, outputs, hasRelu, seed: randomInteger(random, 1, 1e6) },
        });
        return [
          of("a square layer", 128, 128, false),
          of("a layer that widens", randomInteger(random, 60, 68), 256, false),
          of("a layer that narrows", randomInteger(random, 250, 262), 64, false),
          of("a layer with a ReLU", 64, 256, true),
        ];
      },
      // Any distribution will do, so what is compared is what the matrix does.
      run({ startingWeights }, { inputs, outputs, hasRelu, seed }) {
        const draw = (from: number) => startingWeights(inputs, outputs, hasRelu, seededRandom(from));
        const weights = draw(seed);
        if (!(weights instanceof tf.Tensor)) throw new Error("The result should be a tensor.");
        const isLike = (other: number): boolean => draw(other).equal(weights).all().dataSync()[0] === 1;
        const [mean, meanSquare] = [weights, weights.square()].map((it) => it.mean().dataSync()[0]);
        // Columns that are drawn apart are all but at right angles, so their squared lengths add up.
        const ofSum = weights.sum(1).square().sum().dataSync()[0];
        const growth = (meanSquare * inputs) / (hasRelu ? 2 : 1);
        return {
          shape: weights.shape,
          hasMeanZero: Math.abs(mean) <= 0.1 * Math.sqrt(meanSquare),
          outputsDiffer: ofSum < 4 * meanSquare * weights.size,
          followsRandom: isLike(seed) && !isLike(seed + 1),
          // To the nearest power of √2, which is far more than chance can move it.
          outputOverInputMeanSquare: 2 ** (Math.round(2 * Math.log2(growth)) / 2),
        };
      },
      tolerance: { absolute: 1e-6 },
    }),
  ],
};
