import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "unknown-is-whole",
      says: "A word that became `[UNK]` counts as whole. It is one token, but nothing of it is left.",
      edits: [["whole: intact", "whole: cuts"]],
    },
    {
      id: "unknown-tokens-counted",
      says: "This counts the unknown tokens. Count the words that hold any: a word is damaged only once.",
      edits: [
        [
          "1 - intact.length / cuts.length",
          'cuts.flat().filter((token) => token === "[UNK]").length / cuts.length',
        ],
      ],
    },
    {
      id: "share-of-tokens",
      says: "`damaged` is a fraction of the tokens here. It should be a fraction of the words.",
      edits: [
        [
          "1 - intact.length / cuts.length",
          'cuts.flat().filter((token) => token === "[UNK]").length / cuts.flat().length',
        ],
      ],
    },
    {
      id: "first-token-only",
      says: "An unknown token inside a word is overlooked. BPE and Unigram lose single characters, anywhere in a word.",
      edits: [['!cut.includes("[UNK]")', 'cut[0] !== "[UNK]"']],
    },
    {
      id: "words-per-token",
      says: "This is words per token, the wrong way up.",
      edits: [["cuts.flat().length / cuts.length", "cuts.length / cuts.flat().length"]],
    },
    {
      id: "percent",
      says: "These are percentages. Return fractions from 0 to 1.",
      edits: [
        ["whole: intact", "whole: 100 * intact"],
        ["1 - intact.length / cuts.length", "100 - (100 * intact.length) / cuts.length"],
      ],
    },
  ],
  right: [
    {
      id: "means",
      bodies: {
        cutStatistics:
          'const mean = (of) => cuts.reduce((sum, cut) => sum + Number(of(cut)), 0) / cuts.length; return { damaged: mean((cut) => cut.includes("[UNK]")), whole: mean((cut) => cut.length === 1 && cut[0] !== "[UNK]"), tokensPerWord: mean((cut) => cut.length) };',
      },
    },
  ],
};
