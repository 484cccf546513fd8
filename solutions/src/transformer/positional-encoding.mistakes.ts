import type { Variants } from "mtlab/authoring";

/** The table, filled number by number. `value` is an expression in `p`, `column`, `pair` and `wave`. */
const byLoops = (value: string) => ({
  positionalEncoding: `return tf.tensor(Array.from({ length }, (_, p) => Array.from({ length: width }, (_, column) => {
    const pair = Math.floor(column / 2);
    const wave = column % 2 === 0 ? Math.sin : Math.cos;
    return ${value};
  })));`,
});

const halves = {
  id: "halves",
  says: "All the sines come first, and then all the cosines. Some models do that, but this course's weights expect them to alternate: sine, cosine, sine, cosine.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "pair-at-two-frequencies",
      says: "The sine and the cosine of a pair turn at different frequencies. Columns 2i and 2i + 1 share one angle, so the exponent is the same for both.",
      bodies: byLoops("wave(p / 10000 ** (column / width))"),
    },
    {
      id: "column-taken-for-pair",
      says: "The i of the formula is taken to be the column. It counts pairs of columns, and the sine and the cosine of a pair share one frequency.",
      bodies: byLoops("wave(p / 10000 ** ((2 * column) / width))"),
    },
    {
      id: "exponent-doubled",
      says: "The frequencies fall twice as fast as they should. The even column's index is already 2i, and needs no doubling.",
      bodies: byLoops("wave(p / 10000 ** ((4 * pair) / width))"),
    },
    {
      id: "exponent-halved",
      says: "The frequencies fall half as fast as they should. For pair i the exponent is 2i / D, not i / D.",
      bodies: byLoops("wave(p / 10000 ** (pair / width))"),
    },
    { ...halves, edits: [["angles.cos()], 2)", "angles.cos()], 1)"]] },
    {
      id: "sines-above-cosines",
      says: "The first rows hold only sines and the last only cosines. Each sine needs its cosine beside it, so the two must be stacked along a new last axis.",
      edits: [["angles.cos()], 2)", "angles.cos()])"]],
    },
    {
      id: "cosine-first",
      says: "Sine and cosine have changed places. The even columns hold the sines, so position 0 reads 0, 1, 0, 1.",
      edits: [["[angles.sin(), angles.cos()]", "[angles.cos(), angles.sin()]"]],
    },
    {
      id: "only-sines",
      says: "Both columns of a pair hold the sine. The odd one is for the cosine.",
      edits: [["angles.cos()", "angles.sin()"]],
    },
    {
      id: "positions-from-one",
      says: "Positions are counted from 1. The first row is position 0.",
      edits: [["tf.range(0, length)", "tf.range(1, length + 1)"]],
    },
    {
      id: "frequencies-rise",
      says: "Later pairs turn faster, and they should turn slower. The position is divided by the power of 10000.",
      edits: [["positions.div(divisors)", "positions.mul(divisors)"]],
    },
    {
      id: "wrong-base",
      says: "The base is 1000. It should be 10000.",
      edits: [["tf.pow(10000", "tf.pow(1000"]],
    },
    {
      id: "exponent-over-length",
      says: "The exponent is divided by the length. It depends on the width D alone, or a position would change with its sentence's length.",
      edits: [[".div(width)", ".div(length)"]],
    },
    {
      id: "caret-for-power",
      says: "It looks as if `^` is used for a power. In TypeScript that is a bitwise exclusive or; a power is written `**`.",
      bodies: byLoops("wave(p / (10000 ^ ((2 * pair) / width)))"),
    },
  ],
  right: [
    { id: "loops", bodies: byLoops("wave(p / 10000 ** ((2 * pair) / width))") },
    {
      id: "exponential",
      bodies: {
        positionalEncoding: `const frequencies = tf.exp(tf.range(0, width, 2).mul(-Math.log(10000) / width));
          const angles = tf.outerProduct(tf.range(0, length), frequencies as tf.Tensor1D).expandDims(-1);
          return tf.concat([tf.sin(angles), tf.cos(angles)], -1).reshape([length, width]);`,
      },
    },
    {
      id: "cosine-as-shifted-sine",
      bodies: byLoops("Math.sin(p / 10000 ** ((2 * pair) / width) + ((column % 2) * Math.PI) / 2)"),
    },
  ],
};
