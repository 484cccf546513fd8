import type { Exercise } from "../../exercise";
import { bleuProbe } from "./measure";

export const exercise: Exercise = {
  title: "BLEU with beam search",
  points: 5,
  calls: ["startCache", "decodeStep", "beamSearch"],
  probes: [bleuProbe({ search: "beam_search" })],
};
