import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "sorted-as-text",
      says: "The values are sorted as text, where 10 comes before 9. That is what `sort` does unless it is told how to compare.",
      edits: [["(a, b) => a - b", ""]],
    },
    { id: "not-sorted", says: "The values are never sorted.", edits: [[".sort((a, b) => a - b)", ""]] },
    {
      id: "high-first",
      says: "The ends are in the wrong order. The low one comes first.",
      edits: [["a - b", "b - a"]],
    },
    {
      id: "input-sorted",
      says: "`sort` reorders the caller's own array. Sort a copy.",
      edits: [["[...values]", "values"]],
    },
    {
      id: "ninety-percent",
      says: "5% is dropped at each end, which leaves 90%. The two ends share the 5%.",
      edits: [["/ 40", "/ 20"]],
    },
    {
      id: "rounded",
      says: "The number to drop is rounded to the nearest. Round it down.",
      edits: [["Math.floor", "Math.round"]],
    },
    {
      id: "high-end-off",
      says: "The high end is one place too far. The last index is one less than the length.",
      edits: [["- 1 - tail", "- tail"]],
    },
    {
      id: "nothing-dropped",
      says: "These are the lowest and the highest of all. Drop the two tails first.",
      edits: [["Math.floor(values.length / 40)", "0"]],
    },
  ],
  right: [
    {
      id: "trimmed",
      bodies: {
        middleInterval: `const left = Array.from(Float64Array.from(values).sort());
      for (let n = 40; n <= values.length; n += 40) { left.shift(); left.pop(); }
      return [left[0], left.at(-1)];`,
      },
    },
  ],
};
