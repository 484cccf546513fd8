import type { Variants } from "mtlab/authoring";

const SLOPE = "(moved(place, h) - moved(place, -h)) / (2 * h)";
const inPlace = (afterwards: string) => ({
  measureGradient: `const values = Array.from(x.dataSync());
    const now = () => f(tf.tensor(values, x.shape));
    return tf.tensor(values.map((_, i) => {
      values[i] += h;
      const above = now();
      values[i] -= 2 * h;
      const below = now();
      ${afterwards}
      return (above - below) / (2 * h);
    }), x.shape);`,
});

export const variants: Variants = {
  wrong: [
    {
      id: "one-sided",
      says: "Each number is moved to one side only, so the slope is that of a point half a step away. Measure on both sides.",
      edits: [[SLOPE, "(moved(place, h) - f(x)) / h"]],
    },
    {
      id: "divided-by-one-step",
      says: "Every slope is twice too large. How far apart are the two points at which you measure?",
      edits: [["/ (2 * h)", "/ h"]],
    },
    {
      id: "times-the-step",
      says: "The rise is halved and then multiplied by h. Division and multiplication are done from left to right.",
      edits: [["/ (2 * h)", "/ 2 * h"]],
    },
    {
      id: "all-moved-at-once",
      says: "All the numbers move together, so each gets the sum of all the slopes. Move one, and hold the others still.",
      edits: [["(i === place ? value + by : value)", "value + by"]],
    },
    {
      id: "not-moved-back",
      says: "A number stays moved after its turn, so the later slopes are measured at another point.",
      bodies: inPlace(""),
    },
    {
      id: "flat-gradient",
      says: "The slopes come as one flat list. A gradient has the shape of its tensor.",
      edits: [["tf.tensor(slopes, x.shape)", "tf.tensor(slopes)"]],
    },
    {
      id: "dy-left-out",
      says: "The outputs are simply added up, which tests the rule for a dy of all ones. You need a loss whose gradient with respect to the output is the given dy.",
      edits: [[".mul(dy).sum()", ".sum()"]],
    },
    {
      id: "mean-of-outputs",
      says: "The loss takes a mean over the outputs, so its gradient with respect to them is dy divided by their number.",
      edits: [[".mul(dy).sum()", ".mul(dy).mean()"]],
    },
    {
      id: "lengths-compared",
      says: "Only the two lengths are compared, so a gradient that points the wrong way could pass. Take the length of the difference.",
      edits: [["length(dx.sub(measured))", "Math.abs(length(dx) - length(measured))"]],
    },
    {
      id: "squared-lengths",
      says: "The lengths lack their root.",
      edits: [["Math.sqrt(vector.square().sum().dataSync()[0])", "vector.square().sum().dataSync()[0]"]],
    },
    {
      id: "zero-over-zero",
      says: "Two gradients of 0 agree, and their error is 0 / 0 here.",
      edits: [["both === 0 ? 0 :", ""]],
    },
  ],
  right: [
    { id: "moved-and-moved-back", bodies: inPlace("values[i] += h;") },
    {
      id: "rows-of-the-identity",
      bodies: {
        measureGradient: `const steps = tf.eye(x.size).mul(h).unstack().map((row) => row.reshape(x.shape));
          return tf.tensor(steps.map((step) => f(x.add(step)) - f(x.sub(step)))).div(2 * h).reshape(x.shape);`,
        ruleError: `const m = measureGradient((it) => tf.dot(forward(it).flatten(), dy.flatten()).arraySync(), x, h);
          return tf.norm(m.sub(dx)).div(tf.norm(m).add(tf.norm(dx)).add(1e-12)).arraySync();`,
      },
    },
  ],
};
