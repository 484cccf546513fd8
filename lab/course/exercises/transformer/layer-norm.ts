import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "layer-norm", points: 2, probes: [] };
