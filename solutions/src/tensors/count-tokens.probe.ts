import { probesOf, type Exercise } from "mtlab/authoring";
import { batchCases } from "./cases.probe";

const probe = probesOf<typeof import("./count-tokens")>();

export const exercise: Exercise = {
  title: "Counting tokens",
  points: 1,
  probes: [
    probe({ name: "countTokens", cases: batchCases, run: ({ countTokens }, { x }) => countTokens(x) }),
  ],
};
