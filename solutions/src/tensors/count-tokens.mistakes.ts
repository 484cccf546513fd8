import type { Variants } from "mtlab/authoring";

const returning = (code: string) => ({ countTokens: `return ${code};` });

export const variants: Variants = {
  wrong: [
    {
      id: "counts-numbers",
      says: "This counts every number in the batch. A token is a whole vector of D numbers, and counts once.",
      bodies: returning("x.size"),
    },
    {
      id: "one-sentence",
      says: "This is the length of one sentence. The batch has B of them.",
      bodies: returning("x.shape[1]"),
    },
    {
      id: "counts-sentences",
      says: "This counts the sentences. Each of them has T tokens.",
      bodies: returning("x.shape[0]"),
    },
    {
      id: "counts-axes",
      says: "This counts the axes. Their lengths are the entries of the shape.",
      bodies: returning("x.shape.length"),
    },
    {
      id: "last-two-axes",
      says: "This counts the numbers in one sentence. Axes are numbered from 0, so sentences and tokens are axes 0 and 1.",
      bodies: returning("x.shape[1] * x.shape[2]"),
    },
    {
      id: "sizes-added",
      says: "The two sizes are added. Each of the B sentences has T tokens of its own.",
      bodies: returning("x.shape[0] + x.shape[1]"),
    },
    {
      id: "example-only",
      says: "That is the count for the example. The function gets batches of any shape, so read the sizes from its argument.",
      bodies: returning("6"),
    },
    {
      id: "nothing-returned",
      says: "The function gives nothing back. It needs a `return`.",
      bodies: { countTokens: "x.shape[0] * x.shape[1];" },
    },
    {
      id: "as-tensor",
      says: "The count is right, but it is a tensor. A shape holds plain numbers, and a plain number is wanted.",
      bodies: returning("tf.scalar(x.shape[0] * x.shape[1])"),
    },
  ],
  right: [
    { id: "divided", bodies: returning("x.size / x.shape[2]") },
    { id: "indexed", bodies: returning("x.shape[0] * x.shape[1]") },
  ],
};
