import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "transformer", points: 2, probes: [] };
