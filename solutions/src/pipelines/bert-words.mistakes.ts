import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "punctuation-attached",
      says: "Punctuation sticks to its word, so `chat` and `chat.` would need a token each.",
      bodies: { bertWords: "return preTokenizers.whitespaceSplit();" },
    },
    {
      id: "spaces-kept",
      says: "The text is cut at punctuation only, so words with spaces between them stay together.",
      bodies: { bertWords: "return preTokenizers.punctuation();" },
    },
    {
      id: "marks-in-runs",
      says: "Marks that follow each other stay together. In BERT each one is a word.",
      bodies: { bertWords: "return preTokenizers.whitespace();" },
    },
    {
      id: "marks-in-runs",
      says: "Marks that follow each other stay together. In BERT each one is a word.",
      edits: [["punctuation()", 'punctuation({ behavior: "contiguous" })']],
    },
    {
      id: "marks-removed",
      says: "The punctuation is thrown away. It carries meaning, so each mark stays as a word.",
      edits: [["punctuation()", 'punctuation({ behavior: "removed" })']],
    },
    {
      id: "digits-split",
      says: "Digits are parted from letters. BERT leaves `12h30` as one word.",
      edits: [["preTokenizers.punctuation()", "preTokenizers.punctuation(), preTokenizers.digits()"]],
    },
    {
      id: "spaces-marked",
      says: "The spaces are kept as `▁`, as our translator does. BERT drops them.",
      edits: [["whitespaceSplit()", "metaspace()"]],
    },
    {
      id: "finished-stage",
      says: "This is the library's finished stage. The exercise is to build it from the smaller parts.",
      bodies: { bertWords: "return preTokenizers.bert();" },
    },
  ],
  right: [
    {
      id: "punctuation-first",
      bodies: {
        bertWords:
          'return preTokenizers.sequence([preTokenizers.punctuation({ behavior: "isolated" }), preTokenizers.whitespaceSplit()]);',
      },
    },
    { id: "runs-then-marks", edits: [["whitespaceSplit()", "whitespace()"]] },
  ],
};
