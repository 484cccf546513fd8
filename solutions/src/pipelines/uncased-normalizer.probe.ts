import { normalize } from "mtlab";
import { probesOf, type Exercise } from "mtlab/authoring";
import { randomSentence } from "../subwords/cases.probe";
import { requireOwnStage } from "./cases.probe";

const probe = probesOf<typeof import("./uncased-normalizer")>();

export const exercise: Exercise = {
  title: "The normalizer",
  points: 1,
  probes: [
    probe({
      name: "uncasedNormalizer",
      cases: (random) => [
        { about: "capitals", input: { text: "Bonjour TOM" } },
        { about: "accents", input: { text: "Où est l'École ?" } },
        { about: "an accent typed as a character of its own", input: { text: "cafe\u0301" } },
        { about: "a tab, a line break and a no-break space", input: { text: "a\tb\nc\u00a0!" } },
        { about: "spaces at the ends and side by side", input: { text: " a  b " } },
        { about: "characters that should stay", input: { text: "sœur, 5 m², ﬁn" } },
        { about: "a sentence", input: { text: randomSentence(random) } },
      ],
      run: ({ uncasedNormalizer }) => uncasedNormalizer(),
      interpret(normalizer, { input }) {
        requireOwnStage(normalizer, "BertNormalizer");
        return normalize(normalizer, input.text);
      },
    }),
  ],
};
