import { wordLevel } from "../../text/tokenizer/pipeline/models";
import { whitespaceSplit } from "../../text/tokenizer/pipeline/pre-tokenizers";
import { probesOf, type Case, type Exercise } from "../probe/exercise";
import { pick, several } from "../subwords/cases";
import { encodeWith, requireOwnStage, type Texts } from "./cases";
import type { Answers } from "./signatures";

const probe = probesOf<Answers>();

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
        const model = wordLevel({ vocab: ["[UNK]", ...WORDS] });
        const { tokens, typeIds } = await encodeWith(
          { preTokenizer: whitespaceSplit(), model, postProcessor },
          input,
        );
        return { tokens, typeIds };
      },
    }),
  ],
};
