import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "sign",
      says: "The sign is reversed. A piece that would be missed has a positive cost.",
      edits: [["before - after", "after - before"]],
    },
    {
      id: "word-counts-ignored",
      says: "Each word is counted once, however frequent it is.",
      edits: [["frequency * (before - after)", "before - after"]],
    },
    {
      id: "same-map",
      says: "The piece is deleted from the caller's own vocabulary, so both scores are computed without it. Work on a copy.",
      edits: [["new Map(logProbs)", "logProbs"]],
    },
    {
      id: "never-removed",
      says: "The cost is always 0, so both scores come from the same pieces. One of them must do without this piece.",
      edits: [["without.delete(piece);", ""]],
    },
    {
      id: "set-to-zero",
      says: "The piece gets the log-probability 0, which makes it certain instead of impossible.",
      edits: [["without.delete(piece);", "without.set(piece, 0);"]],
    },
    {
      id: "no-baseline",
      says: "This is the corpus's whole loss without the piece. The cost is only how much that differs from the loss with it.",
      edits: [["before - after", "-after"]],
    },
    {
      id: "last-letter-missed",
      says: "The scores leave out each word's last letter. The whole word's score is the table's last entry.",
      edits: [
        ["logProbs)[word.length]", "logProbs)[word.length - 1]"],
        ["without)[word.length]", "without)[word.length - 1]"],
      ],
    },
  ],
  right: [
    {
      id: "two-totals",
      bodies: {
        removalCost:
          "const total = (pieces) => [...frequencies].reduce((sum, [word, frequency]) => sum + frequency * bestScores(word, pieces).at(-1), 0); return total(logProbs) - total(new Map([...logProbs].filter(([other]) => other !== piece)));",
      },
    },
    {
      id: "only-words-that-hold-it",
      edits: [["const before =", "if (!word.includes(piece)) continue; const before ="]],
    },
  ],
};
