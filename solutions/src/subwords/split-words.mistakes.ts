import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "first-word-unmarked",
      says: "The first word has no mark. It should get one too, so that a word looks the same at the start of a text as in the middle.",
      edits: [['"▁" + text', "text"]],
    },
    {
      id: "first-space-only",
      says: "Only the first space becomes a mark. Given a string to look for, `replace` stops after one.",
      edits: [["replaceAll", "replace"]],
    },
    {
      id: "underscore",
      says: "The mark here is an underscore. The lesson's `▁` is another character: copy it from the text.",
      edits: [['"▁" + text.replaceAll(" ", "▁")', '"_" + text.replaceAll(" ", "_")']],
    },
    {
      id: "spaces-collapsed",
      says: "Spaces at the ends or side by side are lost. Each space becomes one mark, so that decoding can put it back.",
      edits: [['text.replaceAll(" ", "▁")', 'text.trim().replace(/ +/g, "▁")']],
    },
    {
      id: "spaces-only",
      says: "The text is cut at spaces only, so punctuation sticks to its word. The given pattern finds the words.",
      bodies: { splitWords: 'return text.split(" ").map((word) => "▁" + word);' },
    },
    {
      id: "lower-cased",
      says: "Capitals are lost. A translator has to write them, so the text keeps its case.",
      edits: [["text.replaceAll", "text.toLowerCase().replaceAll"]],
    },
    {
      id: "once-a-line",
      says: "A word that occurs twice in one line is counted once. Every occurrence counts.",
      edits: [["of splitWords(line)", "of new Set(splitWords(line))"]],
    },
    {
      id: "never-added",
      says: "Every word has the frequency 1. Add to the count that the word has already.",
      edits: [["(frequencies.get(word) ?? 0) + 1", "1"]],
    },
    {
      id: "starts-undefined",
      says: "The counts are NaN. A Map gives `undefined` for a word that it hasn't seen yet, and that is not 0.",
      edits: [["(frequencies.get(word) ?? 0)", "frequencies.get(word)"]],
    },
    {
      id: "not-your-words",
      says: "These words have no marks, and keep their punctuation. Count the words that `splitWords` finds.",
      edits: [["of splitWords(line)", 'of line.split(" ")']],
    },
  ],
  right: [
    {
      id: "match-all",
      bodies: {
        splitWords: 'return [...("▁" + text.split(" ").join("▁")).matchAll(WORD)].map((match) => match[0]);',
      },
    },
    {
      id: "reduce",
      bodies: {
        wordFrequencies:
          "return lines.flatMap((line) => splitWords(line)).sort().reduce((all, word) => all.set(word, (all.get(word) || 0) + 1), new Map());",
      },
    },
  ],
};
