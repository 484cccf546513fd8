import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "stride-as-step",
      says: "The windows move on by `stride`. In tokenizers that word means the overlap: how many tokens are repeated.",
      edits: [["start += size - stride", "start += stride"]],
    },
    {
      id: "no-overlap",
      says: "The windows don't overlap, so an answer that lies across a cut is whole in none of them.",
      edits: [["start += size - stride", "start += size"]],
    },
    {
      id: "needless-last-window",
      says: "There are windows at the end that hold nothing new. Stop as soon as one reaches the end of the text.",
      edits: [["if (end === length)", "if (start + size - stride >= length)"]],
    },
    {
      id: "tail-lost",
      says: "The end of the text is in no window. The last one may be shorter than the others.",
      bodies: {
        slidingWindows:
          "const windows = []; for (let start = 0; start + size <= length; start += size - stride) windows.push([start, start + size]); return windows;",
      },
    },
    {
      id: "past-the-end",
      says: "The last window reaches past the end of the text.",
      edits: [["push([start, end])", "push([start, start + size])"]],
    },
    {
      id: "last-window-moved-back",
      says: "The last window is moved back to be full. Here it starts by the same rule as the others, and may be short.",
      edits: [["push([start, end])", "push([Math.max(0, end - size), end])"]],
    },
    {
      id: "short-text-lost",
      says: "A text that is no longer than the stride gets no window. There is always a first one.",
      bodies: {
        slidingWindows:
          "const windows = []; for (let start = 0; start + stride < length; start += size - stride) windows.push([start, Math.min(start + size, length)]); return windows;",
      },
    },
    {
      id: "special-tokens-not-counted",
      says: "The rows are too long by the special tokens. Those count toward the limit too.",
      edits: [["question.length - 3", "question.length"]],
    },
    {
      id: "two-special-tokens",
      says: "The rows are one token too long. Count the special tokens of a pair again.",
      edits: [["question.length - 3", "question.length - 2"]],
    },
    {
      id: "question-not-counted",
      says: "The rows are too long by the question. It stands in every row, and leaves less room for the passage.",
      edits: [["maxLength - question.length", "maxLength"]],
    },
    {
      id: "question-once",
      says: "Only the first row has the question. The model reads each row on its own.",
      edits: [["(part) => [cls, ...question,", "(part, i) => [cls, ...(i === 0 ? question : []),"]],
    },
    {
      id: "not-closed",
      says: "Nothing closes the window. Each text of a pair ends with a separator.",
      edits: [["...part, sep]", "...part]"]],
    },
  ],
  right: [
    {
      id: "counted-first",
      bodies: {
        slidingWindows:
          "const step = size - stride; const count = 1 + Math.max(0, Math.ceil((length - size) / step)); return Array.from({ length: count }, (_, i) => [i * step, Math.min(i * step + size, length)]);",
        questionRows:
          "const head = [cls].concat(question, sep); return slidingWindows(passage.length, maxLength - head.length - 1, stride).map(([from, to]) => head.concat(passage.slice(from, to), sep));",
      },
    },
  ],
};
