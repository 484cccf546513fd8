import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "one-token-too-far",
      says: "The text runs on into the next token. A span's end is the first token that is not in it.",
      edits: [["offsets[end - 1][1]", "offsets[end][1]"]],
    },
    {
      id: "up-to-next-token",
      says: "The text runs up to the start of the next token, which takes in any space before that. Stop where the span's last token ends.",
      edits: [["offsets[end - 1][1]", "offsets[end][0]"]],
    },
    {
      id: "last-token-lost",
      says: "The text stops where the last token starts. Each offset has a start and an end.",
      edits: [["offsets[end - 1][1]", "offsets[end - 1][0]"]],
    },
    {
      id: "tokens-joined",
      says: "This is built from the tokens, which have lost capitals and spacing. The offsets lead back to the text as it was typed.",
      bodies: { textOfTokens: 'return encoding.tokens.slice(first, end).join(" ").replaceAll(" ##", "");' },
    },
    {
      id: "gaps-lost",
      says: "The spaces between the tokens are lost, since no token covers them. Take one slice, from the first token to the last.",
      bodies: {
        textOfTokens:
          'return encoding.offsets.slice(first, end).map((span) => text.slice(...span)).join("");',
      },
    },
    {
      id: "code-points",
      says: "After an emoji the text is off by one. Offsets index the string itself, and not its spread-out characters.",
      bodies: {
        textOfTokens:
          'return [...text].slice(encoding.offsets[first][0], encoding.offsets[end - 1][1]).join("");',
      },
    },
    {
      id: "both-texts",
      says: "Tokens of the other text are included. Each text's offsets start again at 0, so check which text a token is from.",
      edits: [["encoding.sequenceIds[token] === sequence &&", ""]],
    },
    {
      id: "end-included",
      says: "The span ends on its last token. As in `slice`, it should end one past it.",
      edits: [["lastIndexOf(true) + 1", "lastIndexOf(true)"]],
    },
    {
      id: "touching-counts",
      says: "A token that only touches the span is included. Ends are excluded, so they share no character.",
      edits: [["from < end && start < to", "from <= end && start <= to"]],
    },
    {
      id: "inside-only",
      says: "A token that is only partly in the span is left out. One shared character is enough.",
      edits: [["from < end && start < to", "start <= from && to <= end"]],
    },
    {
      id: "never-null",
      says: "Where no token overlaps the span, the result should be `null`.",
      edits: [["if (!overlaps.includes(true)) return null;", ""]],
    },
    {
      id: "counted-within-text",
      says: "The tokens are counted from the start of their own text. Count in the whole encoding, special tokens included.",
      edits: [
        [
          "[overlaps.indexOf(true), overlaps.lastIndexOf(true) + 1]",
          "[overlaps.indexOf(true), overlaps.lastIndexOf(true) + 1].map((it) => it - encoding.sequenceIds.indexOf(sequence))",
        ],
      ],
    },
  ],
  right: [
    {
      id: "loop",
      bodies: {
        textOfTokens:
          "const spans = encoding.offsets.slice(first, end); return text.substring(spans[0][0], spans.at(-1)[1]);",
        tokensOfSpan:
          "let span = null; encoding.offsets.forEach(([from, to], i) => { if (encoding.sequenceIds[i] === sequence && Math.max(from, start) < Math.min(to, end)) span = [span ? span[0] : i, i + 1]; }); return span;",
      },
    },
  ],
};
