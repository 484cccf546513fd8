import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "minus-one",
      says: "A piece that the vocabulary lacks gets the id −1, which no model has a row for. It should be `UNK`.",
      edits: [[": UNK)", ": -1)"]],
    },
    {
      id: "unknown-is-padding",
      says: "A piece that the vocabulary lacks gets the id 0. That is `PAD`, which the model never looks at: it should be `UNK`.",
      edits: [[": UNK)", ": 0)"]],
    },
    {
      id: "unknown-dropped",
      says: "A piece that the vocabulary lacks vanishes. The model should see that something stood there.",
      edits: [["return pieces.map(", "return pieces.filter((piece) => vocabulary.includes(piece)).map("]],
    },
    {
      id: "whole-word-unknown",
      says: "One unknown character makes its whole word unknown. In BPE the other pieces keep their ids.",
      edits: [
        [
          "=> encodeWord(word, merges)",
          '=> ([...word].every((it) => vocabulary.includes(it)) ? encodeWord(word, merges) : ["<unk>"])',
        ],
      ],
    },
    {
      id: "across-words",
      says: "A merge joins the end of one word to the start of the next. Split the text first, and cut each word on its own.",
      edits: [["splitWords(text)", '[splitWords(text).join("")]']],
    },
    {
      id: "no-marks",
      says: "The words have lost their `▁`, so the ids no longer say where the spaces were. `splitWords` keeps them.",
      edits: [["splitWords(text)", 'text.split(" ")']],
    },
    {
      id: "nested",
      says: "The result has an array for each word. It should be one flat list of ids.",
      bodies: {
        encodeText:
          "return splitWords(text).map((word) => encodeWord(word, merges).map((piece) => (vocabulary.includes(piece) ? vocabulary.indexOf(piece) : UNK)));",
      },
    },
    {
      id: "start-and-end-added",
      says: "The ids have `BOS` and `EOS` around them. Those are added later, by whoever builds a batch.",
      edits: [["return pieces.map(", 'return ["<s>", ...pieces, "</s>"].map(']],
    },
  ],
  right: [
    {
      id: "map-of-ids",
      bodies: {
        encodeText:
          "const idOf = new Map(vocabulary.map((piece, id) => [piece, id])); const ids = []; for (const word of splitWords(text)) for (const piece of encodeWord(word, merges)) ids.push(idOf.get(piece) ?? UNK); return ids;",
      },
    },
  ],
};
