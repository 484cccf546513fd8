import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "decoder-layer", points: 2, probes: [] };
