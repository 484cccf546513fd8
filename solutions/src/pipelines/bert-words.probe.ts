import { preTokenize } from "mtlab";
import { probesOf, type Exercise } from "mtlab/authoring";
import { randomSentence } from "../subwords/cases.probe";
import { requireOwnStage } from "./cases.probe";

const probe = probesOf<typeof import("./bert-words")>();

export const exercise: Exercise = {
  title: "The pre-tokenizer",
  points: 1,
  probes: [
    probe({
      name: "bertWords",
      cases: (random) => [
        { about: "two words", input: { text: "il pleut" } },
        { about: "punctuation", input: { text: "l'eau, enfin." } },
        { about: "several marks in a row", input: { text: "quoi ?!..." } },
        { about: "digits beside letters", input: { text: "à 12h30" } },
        { about: "a tab and two spaces", input: { text: "un\tdeux  trois" } },
        { about: "a sentence", input: { text: randomSentence(random) } },
      ],
      run: ({ bertWords }) => bertWords(),
      interpret(preTokenizer, { input }) {
        requireOwnStage(preTokenizer, "BertPreTokenizer");
        return preTokenize(preTokenizer, input.text).map(({ word }) => word);
      },
    }),
  ],
};
