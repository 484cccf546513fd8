import { probesOf, type Case, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, pick, several } from "../subwords/cases.probe";

const probe = probesOf<typeof import("./align-labels")>();

const PHRASES = [["O"], ["B-PER"], ["B-LOC", "I-LOC"], ["B-JOB", "I-JOB"]];

export const exercise: Exercise = {
  title: "Labels for subwords",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "alignLabels",
      cases: (random): Case<{ wordIds: (number | null)[]; wordLabels: string[] }>[] => {
        const labels = several(random, 4, 6, () => pick(random, PHRASES)).flat();
        const wordIds = labels.flatMap((_, word) => several(random, 1, 3, () => word));
        return [
          { about: "words of one piece", input: { wordIds: [null, 0, 1, null], wordLabels: ["B-PER", "O"] } },
          {
            about: "a name in three pieces",
            input: { wordIds: [null, 0, 1, 1, 1, null], wordLabels: ["O", "B-LOC"] },
          },
          {
            about: "other words in pieces",
            input: { wordIds: [null, 0, 0, 1, 2, 2, null], wordLabels: ["O", "B-JOB", "I-JOB"] },
          },
          {
            about: "two names side by side, and no special tokens",
            input: { wordIds: [0, 0, 1], wordLabels: ["B-PER", "B-PER"] },
          },
          {
            about: "a sentence with padding",
            input: { wordIds: [null, ...wordIds, null, null, null], wordLabels: labels },
          },
        ];
      },
      run: ({ alignLabels }, { wordIds, wordLabels }) => alignLabels(wordIds, wordLabels),
      properties: [
        {
          broken: "There should be one label for each token.",
          holds: ({ input, output }) => output.length === input.wordIds.length,
        },
      ],
    }),
  ],
};
