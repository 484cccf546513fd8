// Answers that differ a little from yours. The build proves that each wrong one is named, and each right one passes.
import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "never-adds",
      says: "Every word has the count 1, however often it occurs.",
      edits: [["(counts.get(word) ?? 0) + 1", "1"]],
    },
    {
      id: "keeps-capitals",
      says: "A word with a capital is counted apart from the same word without one.",
      edits: [["text.toLowerCase()", "text"]],
    },
  ],
  right: [{ id: "backwards", edits: [["return counts;", "return new Map([...counts].reverse());"]] }],
};
