import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "shortest-match",
      says: "This takes the shortest token that fits. Try the longest stretch first, and shorten it.",
      edits: [
        [
          "let end = word.length; while (end > start && !vocab.has(prefix + word.slice(start, end))) end--; if (end === start)",
          "let end = start + 1; while (end <= word.length && !vocab.has(prefix + word.slice(start, end))) end++; if (end > word.length)",
        ],
      ],
    },
    {
      id: "stops-growing",
      says: "The match stops growing at the first stretch that is no token. A longer one may still be: `chat` can be a token when `cha` isn't.",
      edits: [
        [
          "let end = word.length; while (end > start && !vocab.has(prefix + word.slice(start, end))) end--;",
          "let end = start; while (end < word.length && vocab.has(prefix + word.slice(start, end + 1))) end++;",
        ],
      ],
    },
    {
      id: "no-prefix",
      says: "Later pieces are looked up as if they began a word. Inside a word, only tokens with `##` fit.",
      edits: [['start === 0 ? "" : "##"', '""']],
    },
    {
      id: "prefix-added-afterwards",
      says: "The `##` is added after the look-up. It is part of the token, so `bon` and `##bon` are two entries of the vocabulary.",
      edits: [["vocab.has(prefix + word", "vocab.has(word"]],
    },
    {
      id: "prefix-everywhere",
      says: "The first piece is looked up with `##` too. That prefix is only for pieces that continue a word.",
      edits: [['start === 0 ? "" : "##"', '"##"']],
    },
    {
      id: "prefix-dropped",
      says: "The cuts are right, but the tokens have lost their `##`. Return them as the vocabulary spells them.",
      edits: [["push(prefix + word", "push(word"]],
    },
    {
      id: "partly-unknown",
      says: "The tokens found before getting stuck are kept. In WordPiece, the whole word becomes one unknown token.",
      edits: [['return ["[UNK]"];', 'return [...tokens, "[UNK]"];']],
    },
    {
      id: "unknown-character",
      says: "Only the character that doesn't fit becomes unknown, as in BPE. In WordPiece, the whole word does.",
      edits: [['return ["[UNK]"];', '{ tokens.push("[UNK]"); start++; continue; }']],
    },
    {
      id: "never-to-the-end",
      says: "No match ever reaches the word's last letter at the first try. The longest stretch is all that remains of the word.",
      edits: [["let end = word.length;", "let end = Math.max(start + 1, word.length - 1);"]],
    },
    {
      id: "backtracks",
      says: "At a dead end, this goes back and tries a shorter token. That is cleverer than WordPiece, which gives up.",
      bodies: {
        longestMatch:
          'const from = (start) => { if (start === word.length) return []; for (let end = word.length; end > start; end--) { const token = (start ? "##" : "") + word.slice(start, end); const rest = vocab.has(token) && from(end); if (rest) return [token, ...rest]; } }; return from(0) ?? ["[UNK]"];',
      },
    },
  ],
  right: [
    {
      id: "through-the-vocabulary",
      bodies: {
        longestMatch:
          'const tokens = []; for (let rest = word; rest !== "##"; ) { const [token] = [...vocab].filter((it) => rest.startsWith(it)).sort((a, b) => b.length - a.length); if (!token) return ["[UNK]"]; tokens.push(token); rest = "##" + rest.slice(token.length); } return tokens;',
      },
    },
  ],
};
