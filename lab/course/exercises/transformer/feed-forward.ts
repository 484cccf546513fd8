import type { Exercise } from "../../exercise";

export const exercise: Exercise = { title: "feed-forward", points: 2, probes: [] };
