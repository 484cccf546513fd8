import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "no-normalizer",
      says: "Words with capitals or accents become unknown. The text reaches the vocabulary without being normalized.",
      edits: [["normalizer: uncasedNormalizer(),", ""]],
    },
    {
      id: "no-pre-tokenizer",
      says: "The whole text reaches the model as one word. The stage that cuts it into words is missing.",
      edits: [["preTokenizer: bertWords(),", ""]],
    },
    {
      id: "no-template",
      says: "There is no `[CLS]` and no `[SEP]`. The post-processor is missing.",
      edits: [["postProcessor: bertTemplate(),", ""]],
    },
    {
      id: "no-decoder",
      says: "The tokens are right, but the decoded text still has its `##`. Without a decoder, tokens are only joined by spaces.",
      edits: [["decoder: decoders.wordPiece(),", ""]],
    },
    {
      id: "whole-words",
      says: "A word that isn't in the vocabulary is unknown, even if its pieces are there. BERT's model is WordPiece.",
      edits: [["models.wordPiece", "models.wordLevel"]],
    },
    {
      id: "vocabulary-sorted",
      says: "The tokens are right, but their ids aren't. A token's id is its place in the vocabulary as it was given.",
      edits: [["{ vocab }", "{ vocab: [...vocab].sort() }"]],
    },
  ],
  right: [
    {
      id: "explicit-defaults",
      edits: [
        [
          "{ vocab }",
          '{ vocab: Object.fromEntries(vocab.map((token, id) => [token, id])), unkToken: "[UNK]", prefix: "##" }',
        ],
      ],
    },
  ],
};
