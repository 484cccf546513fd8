import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "encoder-layer", points: 2, probes: [] };
