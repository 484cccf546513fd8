import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS } from "../subwords/cases.probe";
import { rationed, viterbiCases } from "./cases.probe";

const probe = probesOf<typeof import("./best-scores")>();

export const exercise: Exercise = {
  title: "Viterbi: the table",
  points: 3,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "bestScores",
      cases: viterbiCases,
      run: ({ bestScores }, { word, logProbs }) => bestScores(word, rationed(logProbs)),
      properties: [
        {
          broken:
            "The table starts with a 0 for the empty beginning, and has one more entry for each letter.",
          holds: ({ input, output }) => output[0] === 0 && output.length === input.word.length + 1,
        },
      ],
    }),
  ],
};
