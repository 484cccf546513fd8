import type { Variants } from "mtlab/authoring";

const rows = (target: string, labels: string) => ({
  shiftTargets: `return {
    target: paddedTensor(translations.map((ids) => ${target})),
    labels: paddedTensor(translations.map((ids) => ${labels})),
  };`,
});
const notShifted = {
  id: "not-shifted",
  says: "The labels are not shifted: at each position the decoder is asked for the token that it has just been given, and would learn to copy. A label is the token that comes next.",
};

export const variants: Variants = {
  wrong: [
    { ...notShifted, bodies: rows("[BOS, ...ids, EOS]", "[BOS, ...ids, EOS]") },
    { ...notShifted, bodies: rows("[...ids, EOS]", "[...ids, EOS]") },
    { ...notShifted, bodies: rows("[BOS, ...ids]", "[BOS, ...ids]") },
    { ...notShifted, bodies: rows("ids", "ids") },
    {
      id: "shifted-backwards",
      says: "The two have changed places: the decoder would be asked for the token before. `target` begins with `BOS`, and `labels` ends with `EOS`.",
      bodies: rows("[...ids, EOS]", "[BOS, ...ids]"),
    },
    {
      id: "no-end-token",
      says: "The labels have no `EOS`, so the model would never learn to stop.",
      bodies: rows("[BOS, ...ids.slice(0, -1)]", "ids"),
    },
    {
      id: "no-end-token",
      says: "The labels have no `EOS`, so the model would never learn to stop.",
      bodies: rows("[BOS, ...ids]", "[...ids, PAD]"),
    },
    {
      id: "no-start-token",
      says: "The decoder's input has no `BOS`, so the model would never learn to write a first token.",
      bodies: rows("ids", "[...ids, EOS].slice(1)"),
    },
    {
      id: "end-token-after-padding",
      says: "`EOS` is put after the padding. It must follow each translation's last token at once: add it first, and pad afterwards.",
      edits: [
        [
          "paddedTensor(translations.map((ids) => [...ids, EOS]))",
          `tf.concat([paddedTensor(translations), tf.fill([translations.length, 1], EOS, "int32")], 1)`,
        ],
      ],
    },
    {
      id: "end-token-in-target",
      says: "The shorter rows of `target` hold an `EOS`. The decoder never reads it, since nothing is predicted after it: that place is padding.",
      bodies: {
        shiftTargets: `const whole = paddedTensor(translations.map((ids) => [BOS, ...ids, EOS]));
          return { target: whole.slice([0, 0], [-1, whole.shape[1] - 1]), labels: whole.slice([0, 1]) };`,
      },
    },
    {
      id: "last-token-cut",
      says: "A token is cut off to make room for `BOS` and `EOS`. The rows grow by one instead.",
      bodies: rows("[BOS, ...ids.slice(0, -1)]", "[...ids.slice(1), EOS]"),
    },
    {
      id: "translations-changed",
      says: "The caller's arrays are changed, so each use of a sentence would add another `EOS` to it. Make new arrays.",
      bodies: rows("[BOS, ...ids]", "(ids.push(EOS), ids)"),
    },
  ],
  right: [
    { id: "concat", bodies: rows("[BOS].concat(ids)", "ids.concat(EOS)") },
    {
      id: "column-in-front",
      edits: [
        [
          "paddedTensor(translations.map((ids) => [BOS, ...ids]))",
          `tf.concat([tf.fill([translations.length, 1], BOS, "int32"), paddedTensor(translations)], 1)`,
        ],
      ],
    },
  ],
};
