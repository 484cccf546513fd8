import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "spaces-between-pieces",
      says: "Every piece is followed by a space, even inside a word. Only the marks say where spaces go.",
      edits: [['join("").replaceAll("▁", " ")', 'join(" ").replaceAll("▁", "")']],
    },
    {
      id: "first-mark-only",
      says: "Only the first mark becomes a space. Given a string to look for, `replace` stops after one.",
      edits: [["replaceAll", "replace"]],
    },
    {
      id: "marks-deleted",
      says: "The words run together. Each mark stands for a space.",
      edits: [['"▁", " "', '"▁", ""']],
    },
    {
      id: "leading-space",
      says: "The text starts with a space too many. The first word's mark was added by `splitWords`, and stood for none.",
      edits: [['text.startsWith(" ") ? text.slice(1) : text', "text"]],
    },
    {
      id: "trimmed",
      says: "Spaces that the text really had at its ends are lost. Remove only the one that `splitWords` added.",
      edits: [['text.startsWith(" ") ? text.slice(1) : text', "text.trim()"]],
    },
    {
      id: "trimmed",
      says: "Spaces that the text really had at its ends are lost. Remove only the one that `splitWords` added.",
      edits: [['text.startsWith(" ") ? text.slice(1) : text', "text.trimStart()"]],
    },
    {
      id: "first-letter-cut",
      says: "The first character is removed even if it is no space. A model may well begin with a piece that has no mark.",
      edits: [['text.startsWith(" ") ? text.slice(1) : text', "text.slice(1)"]],
    },
    {
      id: "special-tokens-kept",
      says: "The start, end and padding tokens show in the text. They are signals to the model, and spell nothing.",
      edits: [["id !== PAD && id !== BOS && id !== EOS", "true"]],
    },
    {
      id: "unknown-dropped",
      says: "The unknown token vanishes. Unlike the other three it stands for real text, and the reader should see that some is missing.",
      edits: [["id !== PAD && id !== BOS && id !== EOS", "id > 3"]],
    },
  ],
  right: [
    {
      id: "loop",
      bodies: {
        decodeIds:
          'let text = ""; for (const id of ids) if (![PAD, BOS, EOS].includes(id)) text += vocabulary[id]; return text.replace(/^▁/, "").split("▁").join(" ");',
      },
    },
  ],
};
