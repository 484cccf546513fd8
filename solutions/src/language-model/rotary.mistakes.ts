import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "always-from-zero",
      says: "The positions always begin at 0. With a cache, the new tokens begin at `start`.",
      edits: [["tf.range(start, start + length)", "tf.range(0, length)"]],
    },
    {
      id: "counts-from-one",
      says: "Every position is one too high. The first is `start` itself.",
      edits: [["tf.range(start, start + length)", "tf.range(start + 1, start + length + 1)"]],
    },
    {
      id: "exponent-halved",
      says: "The exponent is i / W, so the last pairs turn too fast. It is 2i / W.",
      edits: [[".div(-headWidth)", ".div(-2 * headWidth)"]],
    },
    {
      id: "speeds-grow",
      says: "The later pairs turn faster and faster. The position is divided by the power of the base.",
      edits: [[".div(-headWidth)", ".div(headWidth)"]],
    },
    {
      id: "fixed-base",
      says: "The base is a number written into the code. Models differ in it, so use the one that you are given.",
      edits: [["tf.pow(base,", "tf.pow(10000,"]],
    },
    {
      id: "turns-backwards",
      says: "The pairs turn the wrong way: the minus sign is on the other sine.",
      edits: [
        [
          "[a.mul(cos).sub(b.mul(sin)), a.mul(sin).add(b.mul(cos))]",
          "[a.mul(cos).add(b.mul(sin)), b.mul(cos).sub(a.mul(sin))]",
        ],
      ],
    },
    {
      id: "no-minus",
      says: "Both sines are added, which stretches a pair and doesn't turn it. One of them is subtracted.",
      edits: [[".sub(b.mul(sin))", ".add(b.mul(sin))"]],
    },
    {
      id: "sine-for-cosine",
      says: "Sine and cosine are swapped. At an angle of 0 nothing may change.",
      edits: [["[angles.cos(), angles.sin()]", "[angles.sin(), angles.cos()]"]],
    },
    {
      id: "neighbours-paired",
      says: "Neighbouring columns are paired, as in lesson 5. These weights pair column i with column i + W/2.",
      edits: [
        ["tf.split(x, 2, 3)", "tf.unstack(x.reshape([...x.shape.slice(0, 3), -1, 2]), 4)"],
        [
          "tf.concat([a.mul(cos).sub(b.mul(sin)), a.mul(sin).add(b.mul(cos))], 3)",
          "tf.stack([a.mul(cos).sub(b.mul(sin)), a.mul(sin).add(b.mul(cos))], 4).reshape(x.shape)",
        ],
      ],
    },
  ],
  right: [
    {
      id: "rotate-half",
      bodies: {
        rotaryAngles: `
        return tf.tensor(Array.from({ length }, (_, t) => Array.from({ length: headWidth / 2 }, (_, i) => (start + t) / base ** ((2 * i) / headWidth))));`,
        rotate: `
        const half = x.shape[3] / 2;
        const both = tf.concat([angles, angles], -1);
        const swapped = tf.concat([x.slice([0, 0, 0, half]).neg(), x.slice([0, 0, 0, 0], [-1, -1, -1, half])], -1);
        return x.mul(tf.cos(both)).add(swapped.mul(tf.sin(both)));`,
      },
    },
  ],
};
