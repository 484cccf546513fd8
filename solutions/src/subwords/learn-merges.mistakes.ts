import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "word-counts-ignored",
      says: "Every word counts once here. Keep each word's frequency beside its pieces, so that common words weigh more.",
      edits: [["[...word], count }", "[...word], count: 1 }"]],
    },
    {
      id: "merge-not-applied",
      says: "The same pair is chosen again and again, since the words never change. `mergePair` returns new pieces, and they must replace the old.",
      edits: [["word.pieces = mergePair", "mergePair"]],
    },
    {
      id: "counted-once",
      says: "The pairs are counted only once, at the start. Each merge makes new pairs and removes old ones, so count again.",
      bodies: {
        learnMerges:
          'const counts = countPairs([...frequencies].map(([word, count]) => ({ pieces: [...word], count }))); const merges = []; while (merges.length < limit && counts.size > 0) { merges.push(bestPair(counts)); counts.delete(merges.at(-1).join(" ")); } return merges;',
      },
    },
    {
      id: "earlier-merges-lost",
      says: "Each merge is applied to the bare characters, which undoes the merges before it. Keep the pieces from round to round.",
      edits: [["mergePair(word.pieces, merge)", 'mergePair([...word.pieces.join("")], merge)']],
    },
    {
      id: "ties-by-order",
      says: "Ties go to the pair that was met first, so the merges depend on the order of the words. `bestPair` has the rule.",
      edits: [
        [
          "bestPair(countPairs(words))",
          '[...countPairs(words)].sort((a, b) => b[1] - a[1])[0]?.[0].split(" ")',
        ],
      ],
    },
    {
      id: "one-too-many",
      says: "There is one merge more than the limit.",
      edits: [["merges.length < limit", "merges.length <= limit"]],
    },
    {
      id: "no-early-stop",
      says: "When every word is one piece, no pair is left and `bestPair` gives `undefined`. Training must stop there.",
      edits: [["if (!merge) break;", ""]],
    },
    {
      id: "stops-at-rare-pairs",
      says: "Training stops at pairs that occur once. Here it goes on for as long as there is any pair.",
      edits: [["if (!merge) break;", 'if (!merge || countPairs(words).get(merge.join(" ")) < 2) break;']],
    },
    {
      id: "emoji-halved",
      says: 'An emoji is cut into two halves that are no characters. `split("")` does that, and spreading the string doesn\'t.',
      edits: [["[...word]", 'word.split("")']],
    },
  ],
  right: [
    {
      id: "new-words-each-round",
      bodies: {
        learnMerges:
          "let words = Array.from(frequencies, ([word, count]) => ({ count, pieces: Array.from(word) })); const merges = []; for (let round = 0; round < limit; round++) { const counts = countPairs(words); if (counts.size === 0) return merges; const merge = bestPair(counts); words = words.map((word) => ({ ...word, pieces: mergePair(word.pieces, merge) })); merges.push(merge); } return merges;",
      },
    },
  ],
};
