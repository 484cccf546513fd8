import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "residual", points: 2, probes: [] };
