import { bleuProbe, type Exercise } from "mtlab/authoring";

export const exercise: Exercise = {
  title: "BLEU with beam search",
  points: 5,
  calls: ["startCache", "decodeStep", "beamSearch"],
  hidden: { sets: [60] },
  probes: [bleuProbe({ search: "beam_search" })],
};
