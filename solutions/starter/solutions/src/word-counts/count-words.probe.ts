// How the answer is tested. Students get this file, and the grader draws its cases from a secret seed.
import { probesOf, shuffled, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./count-words")>();
const WORDS = ["cat", "dog", "saw", "the", "red", "fish", "ate", "café"];

export const exercise: Exercise = {
  title: "Counting words",
  points: 2,
  probes: [
    probe({
      name: "countWords",
      cases(random) {
        const [a, b, c] = shuffled(WORDS, random);
        return [
          { about: "words that all differ", input: `${a} ${b}` },
          { about: "a word that comes twice", input: `${a} ${b} ${a}` },
          { about: "capitals and punctuation", input: `${c.toUpperCase()}, ${b} ${c}.` },
          { about: "a text with no words", input: "1 + 2" },
        ];
      },
      run: ({ countWords }, text) => countWords(text),
    }),
  ],
};
