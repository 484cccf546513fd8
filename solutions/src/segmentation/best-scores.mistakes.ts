import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "starts-at-zero",
      says: "Every entry is 0, which no real cut can beat, since scores are negative. Until a cut is found, an entry is -Infinity.",
      edits: [["best[end] = -Infinity;", "best[end] = 0;"]],
    },
    {
      id: "last-piece-alone",
      says: "An entry holds only the score of its last piece. Add the best score of all that comes before that piece.",
      edits: [["best[start] + last", "last"]],
    },
    {
      id: "previous-entry",
      says: "Every piece is added to the entry just before. A longer piece starts further back, and builds on the entry there.",
      edits: [["best[start] + last", "best[end - 1] + last"]],
    },
    {
      id: "missing-is-free",
      says: "A stretch that is no piece costs nothing. But a log-probability of 0 means certain, and this is impossible.",
      edits: [["?? -Infinity", "?? 0"]],
    },
    {
      id: "missing-is-nan",
      says: "The table holds NaN. For a stretch that is no piece, the Map gives `undefined`.",
      edits: [["?? -Infinity", ""]],
    },
    {
      id: "zero-is-missing",
      says: "A piece with the log-probability 0 is treated as missing. JavaScript takes 0 for false, so test for `undefined`.",
      edits: [["?? -Infinity", "|| -Infinity"]],
    },
    {
      id: "longest-last-piece",
      says: "Each entry takes the longest last piece that fits, and looks no further. A shorter one may score better.",
      edits: [
        [
          "best[end] = Math.max(best[end], best[start] + last);",
          "if (best[end] === -Infinity) best[end] = best[start] + last;",
        ],
      ],
    },
    {
      id: "shortest-last-piece",
      says: "Each piece that fits overwrites the one before. Keep the best of them.",
      edits: [
        [
          "best[end] = Math.max(best[end], best[start] + last);",
          "if (last > -Infinity) best[end] = best[start] + last;",
        ],
      ],
    },
    {
      id: "last-entry-missing",
      says: "The entry for the whole word is missing. A word of n letters has n + 1 beginnings, counting the empty one.",
      edits: [["end <= word.length", "end < word.length"]],
    },
    {
      id: "all-cuts-summed",
      says: "This adds up the probabilities of all cuts. Viterbi keeps only the best one.",
      edits: [
        [
          "Math.max(best[end], best[start] + last)",
          "Math.log(Math.exp(best[end]) + Math.exp(best[start] + last))",
        ],
      ],
    },
    {
      id: "tries-every-cut",
      says: "This tries every cut, and a long word has too many. Build each entry from the entries before it.",
      add: 'import { allCuts, cutScore } from "./all-cuts";',
      bodies: {
        bestScores:
          "return Array.from({ length: word.length + 1 }, (_, end) => Math.max(...allCuts(word.slice(0, end), logProbs).map((cut) => cutScore(cut, logProbs))));",
      },
    },
  ],
  right: [
    {
      id: "pushes-forward",
      bodies: {
        bestScores:
          "const best = Array(word.length + 1).fill(-Infinity); best[0] = 0; for (let start = 0; start < word.length; start++) for (const [piece, score] of logProbs) if (word.startsWith(piece, start) && best[start] + score > best[start + piece.length]) best[start + piece.length] = best[start] + score; return best;",
      },
    },
  ],
};
