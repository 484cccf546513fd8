import type { Variants } from "mtlab/authoring";

const returning = (code: string) => ({ wordScores: `return ${code};` });

export const variants: Variants = {
  wrong: [
    {
      id: "not-transposed",
      says: "A matrix product pairs the left side's rows with the right side's columns, but here the words are rows.",
      bodies: returning("tf.matMul(states, words)"),
    },
    {
      id: "left-transposed",
      says: "The wrong side is transposed. The two axes that meet, and disappear, must both be D.",
      bodies: returning("tf.matMul(states, words, true, false)"),
    },
    {
      id: "row-for-each-word",
      says: "The scores are right, but there is a row for each word. The left side of a product gives the rows.",
      bodies: returning("tf.matMul(words, states, false, true)"),
    },
    {
      id: "element-by-element",
      says: "This multiplies element by element. Every state has to meet every word, and the D products are then added up.",
      bodies: returning("states.mul(words)"),
    },
    {
      id: "reshaped-not-transposed",
      says: "The words are reshaped to [D, V], which keeps the numbers in order and so cuts the vectors apart. Turning rows into columns is a transpose.",
      bodies: returning("tf.matMul(states, words.reshape([words.shape[1], words.shape[0]]))"),
    },
  ],
  right: [
    { id: "transposed-first", bodies: returning("states.matMul(words.transpose())") },
    { id: "broadcast", bodies: returning("states.expandDims(1).mul(words).sum(-1)") },
  ],
};
