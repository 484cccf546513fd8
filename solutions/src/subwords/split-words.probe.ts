import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, randomSentence, several } from "./cases.probe";

const probe = probesOf<typeof import("./split-words")>();

export const exercise: Exercise = {
  title: "Words and their frequencies",
  points: 1,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "splitWords",
      cases: (random) => [
        { about: "one word", input: { text: "oui" } },
        { about: "three words and a full stop", input: { text: "Il pleut encore." } },
        { about: "spaces at the ends and side by side", input: { text: " à  12h " } },
        { about: "an empty text", input: { text: "" } },
        { about: "a longer sentence", input: { text: randomSentence(random) } },
      ],
      run: ({ splitWords }, { text }) => splitWords(text),
      properties: [
        {
          broken:
            "The words, put end to end, should spell the whole text, with one mark before it and one for each space.",
          holds: ({ input, output }) => output.join("").length === input.text.length + 1,
        },
      ],
    }),
    probe({
      name: "wordFrequencies",
      cases: (random) => [
        { about: "a word that occurs twice in one line", input: { lines: ["un à un"] } },
        { about: "a word that occurs in two lines", input: { lines: ["Il dort.", "Il lit"] } },
        { about: "several sentences", input: { lines: several(random, 3, 5, () => randomSentence(random)) } },
      ],
      run: ({ wordFrequencies }, { lines }) => wordFrequencies(lines),
    }),
  ],
};
