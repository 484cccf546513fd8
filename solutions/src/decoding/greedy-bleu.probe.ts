import { bleuProbe, type Exercise } from "mtlab/authoring";

export const exercise: Exercise = {
  title: "BLEU with greedy search",
  points: 5,
  calls: ["startCache", "decodeStep", "greedySearch"],
  hidden: { sets: [60] },
  probes: [bleuProbe({ search: "greedy" })],
};
