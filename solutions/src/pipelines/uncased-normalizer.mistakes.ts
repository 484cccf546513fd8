import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "not-decomposed",
      says: "Most accents survive. They can be stripped only once they are characters of their own, so the letters must be decomposed first.",
      edits: [["normalizers.nfd(),", ""]],
    },
    {
      id: "stripped-too-early",
      says: "The letters are decomposed, but their accents are still there. Strip them after that step, not before it.",
      edits: [
        ["normalizers.nfd(), normalizers.stripAccents(),", "normalizers.stripAccents(), normalizers.nfd(),"],
      ],
    },
    {
      id: "accents-kept",
      says: "The letters are decomposed, but nothing removes their accents.",
      edits: [["normalizers.stripAccents(),", ""]],
    },
    {
      id: "composed",
      says: "NFC joins letters with their accents, which hides them from the step that strips them. You need the opposite form.",
      edits: [["nfd()", "nfc()"]],
    },
    {
      id: "compatibility-form",
      says: "`²` and `ﬁ` are changed too. The K forms do that, and BERT uses a plain one.",
      edits: [["nfd()", "nfkd()"]],
    },
    {
      id: "case-kept",
      says: "Capitals survive, and an uncased vocabulary has none.",
      edits: [["normalizers.lowercase(),", ""]],
    },
    {
      id: "white-space-kept",
      says: "Tabs, line breaks and no-break spaces survive. Each should become a plain space.",
      edits: [['normalizers.replace(/\\s/, " "),', ""]],
    },
    {
      id: "runs-collapsed",
      says: "A run of spaces becomes one. Here each white-space character becomes a space of its own.",
      edits: [["/\\s/", "/\\s+/"]],
    },
    {
      id: "finished-stage",
      says: "This is the library's finished stage. The exercise is to build it from the smaller parts.",
      bodies: { uncasedNormalizer: "return normalizers.bert();" },
    },
  ],
  right: [
    {
      id: "another-order",
      bodies: {
        uncasedNormalizer:
          'const { sequence, lowercase, nfd, stripAccents, replace } = normalizers; return sequence([lowercase(), sequence([nfd(), stripAccents()]), replace({ regex: "\\\\s" }, " ")]);',
      },
    },
    {
      id: "marks-by-pattern",
      edits: [["normalizers.stripAccents()", 'normalizers.replace({ regex: "\\\\p{M}" }, "")']],
    },
  ],
};
