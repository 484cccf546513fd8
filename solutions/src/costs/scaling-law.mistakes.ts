import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "slope-for-exponent",
      says: "The exponent has the sign of the line's slope. The law has a minus in it already.",
      edits: [["exponent: -slope", "exponent: slope"]],
    },
    {
      id: "intercept-for-scale",
      says: "The scale is the line's intercept, which is its logarithm.",
      edits: [["Math.exp(mean(ys) - slope * mean(xs))", "mean(ys) - slope * mean(xs)"]],
    },
    {
      id: "floor-left-in",
      says: "The line is fitted to the whole loss. Only what lies above the floor follows a power law.",
      edits: [["Math.log(loss - floor)", "Math.log(loss)"]],
    },
    {
      id: "cost-not-logged",
      says: "The cost is taken as it is, which fits an exponential decay. A power law is straight when both axes are logarithmic.",
      edits: [["Math.log(cost)", "cost"]],
    },
    {
      id: "through-the-ends",
      says: "The slope comes from the first and the last run alone. Every run should have a say.",
      edits: [
        [
          "covariance / mean(xs.map((x) => (x - mean(xs)) ** 2))",
          "(ys.at(-1) - ys[0]) / (xs.at(-1) - xs[0])",
        ],
      ],
    },
    {
      id: "impossible-floor",
      says: "A floor above some run's loss is tried too. Its law is NaN, which spoils every comparison.",
      edits: [["floors.filter((floor) => runs.every(({ loss }) => floor < loss))", "floors"]],
    },
    {
      id: "errors-of-logarithms",
      says: "The floors are compared by how well their straight lines fit. Each floor stretches that axis differently, so compare the losses themselves.",
      edits: [
        [
          "(lossAtCost(law, run.cost) - run.loss) ** 2",
          "Math.log((lossAtCost(law, run.cost) - law.floor) / (run.loss - law.floor)) ** 2",
        ],
      ],
    },
  ],
  right: [
    {
      id: "sums-in-base-ten",
      bodies: {
        fitPowerLaw: `
        let [n, sx, sy, sxx, sxy] = [runs.length, 0, 0, 0, 0];
        for (const { cost, loss } of runs) {
          const [x, y] = [Math.log10(cost), Math.log10(loss - floor)];
          [sx, sy, sxx, sxy] = [sx + x, sy + y, sxx + x * x, sxy + x * y];
        }
        const exponent = (sx * sy - n * sxy) / (n * sxx - sx * sx);
        return { exponent, floor, scale: 10 ** ((sy + exponent * sx) / n) };`,
      },
    },
  ],
};
