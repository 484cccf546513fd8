import type { Exercise } from "../../exercise";
import { perplexityProbe } from "./measure";

export const exercise: Exercise = {
  title: "The shipped model's perplexity",
  points: 5,
  calls: ["transformer"],
  probes: [perplexityProbe()],
};
