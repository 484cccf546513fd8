import { probesOf, type Exercise } from "mtlab/authoring";
import { batchCases } from "./cases.probe";

const probe = probesOf<typeof import("./axes")>();

export const exercise: Exercise = {
  title: "Reshaping and averaging",
  points: 1,
  probes: [
    probe({ name: "tokenRows", cases: batchCases, run: ({ tokenRows }, { x }) => tokenRows(x) }),
    probe({ name: "sentenceMeans", cases: batchCases, run: ({ sentenceMeans }, { x }) => sentenceMeans(x) }),
  ],
};
