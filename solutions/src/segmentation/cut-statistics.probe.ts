import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, pick, several } from "../subwords/cases.probe";

const probe = probesOf<typeof import("./cut-statistics")>();

export const exercise: Exercise = {
  title: "Measuring a tokenizer",
  points: 1,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "cutStatistics",
      cases: (random) => [
        { about: "a whole word and a cut one", input: { cuts: [["le"], ["ch", "at", "s"]] } },
        { about: "an unknown word", input: { cuts: [["le"], ["[UNK]"], ["chat", "s"]] } },
        { about: "unknown tokens inside a word", input: { cuts: [["c", "[UNK]", "[UNK]", "r"], ["de"]] } },
        { about: "a word that occurs twice", input: { cuts: [["un"], ["p", "ar"], ["un"]] } },
        {
          about: "many words",
          input: {
            cuts: several(random, 11, 19, () =>
              several(random, 1, 3, () => pick(random, ["a", "le", "on", "[UNK]"])),
            ),
          },
        },
      ],
      run: ({ cutStatistics }, { cuts }) => cutStatistics(cuts),
    }),
  ],
};
