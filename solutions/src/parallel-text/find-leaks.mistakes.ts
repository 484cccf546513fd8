import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "both-sides",
      says: "A pair counts only if both of its sides were seen. One is enough.",
      edits: [["||", "&&"]],
    },
    {
      id: "sources-only",
      says: "Only the sources are compared. A target that was seen in training leaks too.",
      edits: [["|| targets.has(matchKey(pair.target))", ""]],
    },
    {
      id: "targets-only",
      says: "Only the targets are compared. A source that was seen in training leaks too.",
      edits: [["sources.has(matchKey(pair.source)) ||", ""]],
    },
    {
      id: "exact-text",
      says: "The sentences are compared letter for letter, so another spelling slips through. Compare their keys.",
      bodies: {
        leakingPairs:
          "return test.filter((a) => train.some((b) => a.source === b.source || a.target === b.target));",
      },
    },
    {
      id: "languages-mixed",
      says: "French sentences are compared with English ones too, but French pain is bread. Keep the two sides apart.",
      bodies: {
        leakingPairs: `const seen = new Set(train.flatMap((pair) => [matchKey(pair.source), matchKey(pair.target)]));
      return test.filter((pair) => seen.has(matchKey(pair.source)) || seen.has(matchKey(pair.target)));`,
      },
    },
    {
      id: "training-pairs",
      says: "These are the training pairs that leak. The test pairs are wanted.",
      bodies: {
        leakingPairs:
          "return train.filter((a) => test.some((b) => matchKey(a.source) === matchKey(b.source) || matchKey(a.target) === matchKey(b.target)));",
      },
    },
  ],
  right: [
    {
      id: "every-with-every",
      bodies: {
        leakingPairs:
          "return test.filter((a) => train.some((b) => matchKey(a.source) === matchKey(b.source) || matchKey(a.target) === matchKey(b.target)));",
      },
    },
  ],
};
