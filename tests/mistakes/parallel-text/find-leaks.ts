import type { Variants } from "../../../solutions/build/variants";

const unwanted = "/[^\\p{L}\\p{N}]/gu";
const ascii = {
  id: "ascii-only",
  says: "Accented letters and other alphabets are thrown away. To a regular expression, `\\w` and a-z mean English letters only.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "case-kept",
      says: "Capitals survive, so a sentence in another case gets another key.",
      edits: [[".toLowerCase()", ""]],
    },
    { ...ascii, edits: [[unwanted, "/\\W/g"]] },
    {
      id: "digits-dropped",
      says: "Digits are thrown away, so platform 12 and platform 21 would be one sentence.",
      edits: [["\\p{N}", ""]],
    },
    {
      id: "first-only",
      says: "Only the first unwanted character is removed. A regular expression needs a flag to replace them all.",
      edits: [["/gu", "/u"]],
    },
    {
      id: "spaces-kept",
      says: "Spaces survive. French puts one before some punctuation, so keys would still differ.",
      edits: [["\\p{N}", "\\p{N} "]],
    },
    {
      id: "punctuation-listed",
      says: "Only the punctuation that you listed is removed, and there is always more. Say what to keep instead.",
      edits: [[unwanted, "/[\\s.,!?;:'\"-]/g"]],
    },
    {
      id: "not-normalized",
      says: "An accent that was typed as a separate character is lost. Normalize before anything is removed.",
      edits: [['.normalize("NFKC")', ""]],
    },
    {
      id: "nfc",
      says: "The ligature ﬁ stays one character. It takes the form with a K to spell such characters out.",
      edits: [['"NFKC"', '"NFC"']],
    },
    {
      id: "decomposed",
      says: "Accents are split from their letters and then lost, so où and ou get one key. The form with a C keeps them together.",
      edits: [['"NFKC"', '"NFKD"']],
    },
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
      id: "kept-characters",
      bodies: {
        matchKey:
          'return (sentence.normalize("NFKC").match(/[\\p{L}\\p{N}]/gu) ?? []).join("").toLowerCase();',
      },
    },
    {
      id: "every-with-every",
      bodies: {
        leakingPairs:
          "return test.filter((a) => train.some((b) => matchKey(a.source) === matchKey(b.source) || matchKey(a.target) === matchKey(b.target)));",
      },
    },
  ],
};
