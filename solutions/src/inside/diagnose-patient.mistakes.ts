import type { Variants } from "mtlab/authoring";

const IS_COPY = "String(source) === String(target) && source.length > 1";

export const variants: Variants = {
  wrong: [
    {
      id: "arrays-compared-by-identity",
      says: "Copied sources go unnoticed. If you test for them, note that two arrays with the same ids are not ===.",
      edits: [[IS_COPY, "source === target"]],
    },
    {
      id: "one-copy-is-a-fault",
      says: "Sound data is said to have copied sources. Look at the pairs that your test finds in a healthy patient: a word may be the same in both languages.",
      edits: [["&& source.length > 1", ""]],
    },
    {
      id: "ends-swapped",
      says: "The two faults of the search are swapped. A bonus for EOS makes a translation end sooner.",
      edits: [["bias > 0", "bias < 0"]],
    },
    {
      id: "exact-bias",
      says: "A fair search is blamed. Your measurement of its bias is near 0, and never exactly 0.",
      edits: [["Math.abs(bias) > 1", "bias !== 0"]],
    },
    {
      id: "rate-judged-by-gradients",
      says: "The optimizer's faults go unnoticed. A gradient is computed before the optimizer does anything, so only the step itself can show them.",
      edits: [["const fastest = Math.max(...Object.values(updates));", "const fastest = 0.02;"]],
    },
  ],
  right: [
    {
      id: "share-of-copies-and-the-memory",
      add: 'import { encode } from "../transformer/transformer";',
      edits: [
        [
          `pairs.some(({ source, target }) => ${IS_COPY})`,
          "pairs.filter((it) => it.source.join() === it.target.join()).length > pairs.length / 10",
        ],
        [
          'gradients["encoderLayers.0"] < gradients["decoderLayers.0"] / 300',
          "encode(patient.modelOf(patient.firstWeights()), tensorsOfPairs([pairs[0]]).source).abs().max().arraySync() < 0.01",
        ],
      ],
    },
  ],
};
