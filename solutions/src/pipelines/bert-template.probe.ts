import { models, preTokenizers } from "mtlab";
import { probesOf, type Case, type Exercise } from "mtlab/authoring";
import { pick, several } from "../subwords/cases.probe";
import { encodeWith, requireOwnStage, type Texts } from "./cases.probe";

const probe = probesOf<typeof import("./bert-template")>();

const WORDS = ["qui", "dort", "le", "chat"];

export const exercise: Exercise = {
  title: "The template",
  points: 1,
  probes: [
    probe({
      name: "bertTemplate",
      cases: (random): Case<Texts>[] => {
        const draw = (): string => several(random, 3, 6, () => pick(random, WORDS)).join(" ");
        return [
          { about: "one text", input: { text: "le chat" } },
          { about: "a pair", input: { text: "qui", pair: "le chat" } },
          { about: "a longer pair", input: { text: draw(), pair: draw() } },
        ];
      },
      run: ({ bertTemplate }) => bertTemplate(),
      async interpret(postProcessor, { input }) {
        requireOwnStage(postProcessor, "BertProcessing");
        const model = models.wordLevel({ vocab: ["[UNK]", ...WORDS] });
        const { tokens, typeIds } = await encodeWith(
          { preTokenizer: preTokenizers.whitespaceSplit(), model, postProcessor },
          input,
        );
        return { tokens, typeIds };
      },
    }),
  ],
};
