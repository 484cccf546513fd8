import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "begins-again",
      says: "Every piece of a name begins a new name. Only the word's first piece may keep a `B-`.",
      edits: [["word === wordIds[token - 1]", "false"]],
    },
    {
      id: "never-begins",
      says: "No name begins anywhere. The word's first piece keeps its `B-`.",
      edits: [["word === wordIds[token - 1]", "true"]],
    },
    {
      id: "last-piece-begins",
      says: "The `B-` lands on the word's last piece. Compare each token with the one before it.",
      edits: [["token - 1", "token + 1"]],
    },
    {
      id: "word-zero",
      says: "The first word gets no label. Its id is 0, which JavaScript treats as false, just like `null`.",
      edits: [["word === null", "!word"]],
    },
    {
      id: "special-tokens-labelled",
      says: "Special tokens are labelled `O`, so the loss would count them. They belong to no word, and get `null`.",
      edits: [["return null;", 'return "O";']],
    },
    {
      id: "special-tokens-dropped",
      says: "Special tokens have no entry, so the labels slip out of line with the tokens. They get `null`.",
      edits: [["wordLabels[word]; });", "wordLabels[word]; }).filter((label) => label !== null);"]],
    },
    {
      id: "first-piece-only",
      says: "A word's later pieces get no label. That convention exists too, but in this lesson they continue their word's label.",
      edits: [['wordLabels[word].replace(/^B-/, "I-")', "null"]],
    },
    {
      id: "outside-changed",
      says: "A later piece of an `O` word gets an `I`. Only a label that starts with `B-` changes.",
      edits: [['wordLabels[word].replace(/^B-/, "I-")', '"I" + wordLabels[word].slice(1)']],
    },
    {
      id: "outside-changed",
      says: "A later piece of an `O` word gets an `I`. Only a label that starts with `B-` changes.",
      edits: [['wordLabels[word].replace(/^B-/, "I-")', '"I-" + wordLabels[word].slice(2)']],
    },
    {
      id: "any-b-changed",
      says: "A `B` inside the label's kind, as in `I-JOB`, is changed too. Only the prefix should be.",
      edits: [['/^B-/, "I-"', '"B", "I"']],
    },
    {
      id: "same-label-continues",
      says: "Two names side by side become one. A token continues a word when it has the same word id, not the same label.",
      edits: [["word === wordIds[token - 1]", "wordLabels[word] === wordLabels[wordIds[token - 1]]"]],
    },
  ],
  right: [
    {
      id: "seen-words",
      bodies: {
        alignLabels:
          'const seen = new Set(); const labels = []; for (const word of wordIds) { const label = word === null ? null : wordLabels[word]; labels.push(seen.has(word) && label?.startsWith("B-") ? "I-" + label.slice(2) : label); seen.add(word); } return labels;',
      },
    },
  ],
};
