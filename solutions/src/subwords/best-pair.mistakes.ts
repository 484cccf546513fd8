import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "first-seen-wins",
      says: "In a tie, the pair that was counted first wins, so the result depends on the order of the corpus. Let the keys settle it.",
      edits: [["|| (count === most && key < best)", ""]],
    },
    {
      id: "last-seen-wins",
      says: "In a tie, the pair that was counted last wins, so the result depends on the order of the corpus. Let the keys settle it.",
      edits: [["&& key < best", ""]],
    },
    {
      id: "largest-key-wins",
      says: "In a tie, the largest key wins. This lesson takes the smallest.",
      edits: [["key < best", "key > best"]],
    },
    {
      id: "dictionary-order",
      says: "Ties are settled in dictionary order, which depends on the computer's language. Compare the keys with `<`.",
      edits: [["key < best", 'key.localeCompare(best, "en") < 0']],
    },
    {
      id: "joined-keys",
      says: "Ties are settled by the joined pieces. Compare the keys as they are, with their space.",
      edits: [["key < best", 'key.replace(" ", "") < best.replace(" ", "")']],
    },
    {
      id: "left-piece-only",
      says: "A tie looks at the left pieces only. Where those are equal too, the order of the corpus still decides.",
      edits: [["key < best", 'key.split(" ")[0] < best.split(" ")[0]']],
    },
    {
      id: "rarest",
      says: "This is the rarest pair. Merging the most frequent one saves the most pieces.",
      edits: [
        ['["", 0]', '["", Infinity]'],
        ["count > most", "count < most"],
      ],
    },
    {
      id: "key-returned",
      says: "The result is the key. It should be the two pieces, as an array.",
      edits: [["return [left, right];", "return best;"]],
    },
    {
      id: "no-pair-unhandled",
      says: "With no pair to choose from, the result should be `undefined`. That is how training will know to stop.",
      edits: [["if (counts.size === 0) return undefined;", ""]],
    },
    {
      id: "no-pair-unhandled",
      says: "With no pair to choose from, the result should be `undefined`. That is how training will know to stop.",
      edits: [
        ["if (counts.size === 0) return undefined;", ""],
        ["return [left, right];", 'return best.split(" ");'],
      ],
    },
  ],
  right: [
    {
      id: "sorted",
      bodies: {
        bestPair:
          'return [...counts].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1))[0]?.[0].split(" ");',
      },
    },
    {
      id: "two-steps",
      bodies: {
        bestPair:
          'const most = Math.max(...counts.values()); const [key] = [...counts.keys()].filter((it) => counts.get(it) === most).sort(); return key === undefined ? undefined : key.split(" ");',
      },
    },
  ],
};
