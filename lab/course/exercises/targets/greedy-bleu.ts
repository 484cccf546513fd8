import type { Exercise } from "../../exercise";
import { bleuProbe } from "./measure";

export const exercise: Exercise = {
  title: "BLEU with greedy search",
  points: 5,
  calls: ["startCache", "decodeStep", "greedySearch"],
  probes: [bleuProbe({ search: "greedy" })],
};
