import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "word-counts-ignored",
      says: "Each word is counted once, however frequent it is. A pair occurs in the corpus every time that its word does.",
      edits: [["?? 0) + count", "?? 0) + 1"]],
    },
    {
      id: "overwritten",
      says: "A pair that is met again loses what was counted before. Its occurrences add up.",
      edits: [["(counts.get(key) ?? 0) + count", "count"]],
    },
    {
      id: "starts-undefined",
      says: "The counts are NaN. A Map gives `undefined` for a pair that it hasn't seen yet, and that is not 0.",
      edits: [["(counts.get(key) ?? 0)", "counts.get(key)"]],
    },
    {
      id: "last-pair-missed",
      says: "The last pair of each word is missing. A word of n pieces has n − 1 pairs.",
      edits: [["pieces.length - 1", "pieces.length - 2"]],
    },
    {
      id: "past-the-end",
      says: "The last piece of a word is paired with `undefined`. It has no neighbour to its right.",
      edits: [["pieces.length - 1", "pieces.length"]],
    },
    {
      id: "every-other-pair",
      says: "Every other pair is skipped. A piece inside a word belongs to two pairs, one on each side.",
      edits: [["i++", "i += 2"]],
    },
    {
      id: "no-space-in-key",
      says: "The keys have no space, so nothing shows where the left piece ends.",
      edits: [["`${pieces[i]} ${pieces[i + 1]}`", "pieces[i] + pieces[i + 1]"]],
    },
    {
      id: "array-keys",
      says: "The keys are arrays. A Map tells arrays apart by identity, so equal pairs never meet: use the lesson's string keys.",
      edits: [["`${pieces[i]} ${pieces[i + 1]}`", "[pieces[i], pieces[i + 1]]"]],
    },
    {
      id: "once-a-word",
      says: "A pair that occurs twice in one word is counted once. Every place counts.",
      edits: [
        [
          "counts.set(key,",
          "if (pieces.findIndex((piece, j) => `${piece} ${pieces[j + 1]}` === key) === i) counts.set(key,",
        ],
      ],
    },
    {
      id: "overlaps-skipped",
      says: "Pairs that overlap, as in `z z z`, are counted once. In counting, every place counts.",
      edits: [
        [
          "?? 0) + count);",
          "?? 0) + count); if (pieces[i] === pieces[i + 1] && pieces[i] === pieces[i + 2]) i++;",
        ],
      ],
    },
    {
      id: "pairs-of-letters",
      says: "These are pairs of characters. A piece may be several characters long, and counts as one.",
      edits: [
        [
          "for (const { pieces, count } of words) {",
          'for (const { pieces, count } of words.map((word) => ({ ...word, pieces: [...word.pieces.join("")] }))) {',
        ],
      ],
    },
  ],
  right: [
    {
      id: "looks-back",
      bodies: {
        countPairs:
          'const counts = new Map(); [...words].reverse().forEach((word) => word.pieces.slice(1).forEach((right, i) => { const key = [word.pieces[i], right].join(" "); counts.set(key, word.count + (counts.get(key) || 0)); })); return counts;',
      },
    },
  ],
};
