import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "The smoothed loss", points: 2, probes: [] };
