import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS } from "../subwords/cases.probe";
import { rationed, viterbiCases } from "./cases.probe";

const probe = probesOf<typeof import("./best-cut")>();

export const exercise: Exercise = {
  title: "Viterbi: the way back",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "bestCut",
      cases: viterbiCases,
      run: ({ bestCut }, { word, logProbs }) => bestCut(word, rationed(logProbs)),
      properties: [
        {
          broken: "The pieces don't spell the word.",
          holds: ({ input, output }) => output === null || output.join("") === input.word,
        },
      ],
    }),
  ],
};
