import { type Tensor } from "mtlab";
import { mapTensor, randomTensor, tensorOf, type Exercise } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";

const probe = ownGradientProbes<typeof import("./finite-differences")>();

const tolerance = { absolute: 1e-3, relative: 1e-3 };
const cube = (x: Tensor): Tensor => x.mul(x).mul(x);
const FUNCTIONS: Record<string, (x: Tensor) => Tensor> = {
  "sum(x³)": (x) => cube(x).sum(),
  "sum(x)²": (x) => x.sum().square(),
  "sum(xᵀx)": (x) => x.matMul(x, true, false).sum(),
  "x³": cube,
  "the sum of each row": (x) => x.sum(1),
};

export const exercise: Exercise = {
  title: "Finite differences",
  points: 3,
  probes: [
    probe({
      name: "measureGradient",
      tolerance,
      cases: (random) => {
        const at = (about: string, f: string, shape: number[], h: number) => ({
          about,
          input: { f, x: randomTensor(random, shape), h },
        });
        return [
          at("one number", "sum(x³)", [1], 0.5),
          at("three numbers", "sum(x³)", [3], 0.1),
          at("numbers that act on each other", "sum(x)²", [3], 0.25),
          at("a matrix", "sum(xᵀx)", [2, 3], 0.2),
        ];
      },
      run: ({ measureGradient }, { f, x, h }) =>
        measureGradient((it) => FUNCTIONS[f](it).dataSync()[0], x, h),
    }),
    probe({
      name: "ruleError",
      tolerance,
      cases: (random) => {
        const [x, dy] = [randomTensor(random, [3]), randomTensor(random, [3])];
        const right = mapTensor(x, (value, [i]) => 3 * value ** 2 * dy.values[i]);
        const zeros = tensorOf([3], () => 0);
        const ofCube = { forward: "x³", x, dy, h: 0.02 };
        const ofRows = { forward: "the sum of each row", x: randomTensor(random, [2, 3]), h: 0.1 };
        return [
          { about: "a right rule", input: { ...ofCube, dx: right } },
          {
            about: "a rule that gives half too much",
            input: { ...ofCube, dx: mapTensor(right, (it) => 1.5 * it) },
          },
          {
            about: "a wrong rule and a long step",
            input: { ...ofCube, dx: randomTensor(random, [3]), h: 1 },
          },
          {
            about: "an output of another shape than x",
            input: { ...ofRows, dy: randomTensor(random, [2]), dx: randomTensor(random, [2, 3]) },
          },
          { about: "a gradient that is rightly 0", input: { ...ofCube, dy: zeros, dx: zeros } },
        ];
      },
      run: ({ ruleError }, { forward, x, dy, dx, h }) => ruleError(FUNCTIONS[forward], x, dy, dx, h),
    }),
  ],
};
