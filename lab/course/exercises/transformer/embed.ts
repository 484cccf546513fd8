import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "embed", points: 2, probes: [] };
