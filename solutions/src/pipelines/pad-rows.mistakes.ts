import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "always-zero",
      says: "The padding is always 0. In another vocabulary that is a real token: use the id that you are given.",
      edits: [["pad(row, padId)", "pad(row, 0)"]],
    },
    {
      id: "mask-from-ids",
      says: "A real token is masked because it has the padding's id. Build the mask from the row's length, not from its ids.",
      edits: [
        ["ones.map((row) => pad(row, 0))", "ids.map((row) => row.map((id) => (id === padId ? 0 : 1)))"],
      ],
    },
    {
      id: "mask-inverted",
      says: "The mask is 1 on the padding. As everywhere in this course, it should mark where the model may look.",
      edits: [
        ["() => 1", "() => 0"],
        ["pad(row, 0)", "pad(row, 1)"],
      ],
    },
    {
      id: "mask-of-booleans",
      says: "The mask holds `true` and `false`. A tokenizer's mask holds the numbers 1 and 0.",
      edits: [
        ["() => 1", "() => true"],
        ["pad(row, 0)", "pad(row, false)"],
      ],
    },
    {
      id: "side-ignored",
      says: "The padding always goes on the right, whichever side is asked for.",
      edits: [['side === "left"', "false"]],
    },
    {
      id: "sides-swapped",
      says: "The sides are swapped. `side` says where the padding goes, not where the tokens go.",
      edits: [['side === "left"', 'side === "right"']],
    },
    {
      id: "mask-not-moved",
      says: "With padding on the left, the mask still has its zeros on the right. It must line up with the ids.",
      edits: [["pad(row, 0)", "[...row, ...Array(width - row.length).fill(0)]"]],
    },
    {
      id: "multiple-ignored",
      says: "The rows are as long as the longest, and not rounded up to a multiple.",
      edits: [["Math.ceil(longest / multipleOf) * multipleOf", "longest"]],
    },
    {
      id: "a-multiple-too-far",
      says: "A length that is a multiple already is rounded up to the next one. It needs no more padding.",
      edits: [["Math.ceil(longest / multipleOf)", "(Math.floor(longest / multipleOf) + 1)"]],
    },
    {
      id: "each-row-alone",
      says: "Each row is rounded up on its own, so they still differ in length. One width serves the whole batch.",
      edits: [["width - row.length", "Math.ceil(row.length / multipleOf) * multipleOf - row.length"]],
    },
  ],
  right: [
    {
      id: "by-index",
      bodies: {
        padRows:
          'let width = 0; while (rows.some((row) => row.length > width)) width += multipleOf; const cells = rows.map((row) => Array.from({ length: width }, (_, i) => row[side === "left" ? i - width + row.length : i])); return { attentionMask: cells.map((row) => row.map((id) => Number(id !== undefined))), ids: cells.map((row) => row.map((id) => id ?? padId)) };',
      },
    },
  ],
};
