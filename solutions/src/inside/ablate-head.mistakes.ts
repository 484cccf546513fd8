import type { Variants } from "mtlab/authoring";

const IS_HEAD = "Math.floor(row / (width / heads)) === head";
const OUTPUT = "output: { weight: weight.mul(tf.tensor(keeps)), bias }";
const zeroing = (part: string, withBias: boolean): [string, string][] => [
  [
    OUTPUT,
    `${part}: { weight: block.${part}.weight.mul(keeps.flat()), bias: block.${part}.bias.mul(${withBias ? "keeps.flat()" : "1"}) }`,
  ],
];

export const variants: Variants = {
  wrong: [
    {
      id: "columns-of-the-output",
      says: "Columns of the output projection are zeroed, which silences a part of the stream for every head. A weight is [In, Out]: on which side do the heads come in?",
      edits: zeroing("output", false),
    },
    {
      id: "value-bias-left",
      says: "The head's value weights are zeroed, but it still passes on its part of the value's bias.",
      edits: zeroing("value", false),
    },
    {
      id: "queries-zeroed",
      says: "The head's queries or keys are zeroed. It then looks everywhere alike, and still passes on the mean of its values.",
      edits: zeroing("query", true),
    },
    {
      id: "rows-of-the-value",
      says: "Rows of the value projection are zeroed, which hides a part of the stream from every head. A weight is [In, Out]: on which side do the heads go out?",
      edits: [[OUTPUT, "value: { ...block.value, weight: block.value.weight.mul(keeps) }"]],
    },
    {
      id: "heads-interleaved",
      says: "Every H-th number is taken for the head's. A head owns a stretch of neighbours, as in your splitHeads.",
      edits: [[IS_HEAD, "row % heads === head"]],
    },
    {
      id: "stretch-of-h",
      says: "A head is taken to be H numbers wide. It is D / H wide.",
      edits: [[IS_HEAD, "Math.floor(row / heads) === head"]],
    },
    {
      id: "only-that-head-kept",
      says: "The head is kept, and all the others are silenced.",
      edits: [["? 0 : 1", "? 1 : 0"]],
    },
    {
      id: "output-bias-zeroed",
      says: "A part of the output's bias is zeroed too. That is added once the heads have been mixed, and belongs to none of them.",
      edits: [["tf.tensor(keeps)), bias }", "tf.tensor(keeps)), bias: bias.mul(keeps.flat()) }"]],
    },
  ],
  right: [{ id: "values-zeroed", edits: zeroing("value", true) }],
};
