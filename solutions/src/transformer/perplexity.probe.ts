import { perplexityProbe, type Exercise } from "mtlab/authoring";

export const exercise: Exercise = {
  title: "The shipped model's perplexity",
  points: 5,
  calls: ["transformer"],
  // One number could be guessed nearly, so it must be right on three sets.
  hidden: { sets: [60, 5, 5], isRelative: true },
  probes: [perplexityProbe()],
};
