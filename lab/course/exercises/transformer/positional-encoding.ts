import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "positional-encoding", points: 2, probes: [] };
