// Ways through the kit's lessons, for a student who has electives to choose from.
import type { LessonEntry } from "../../classroom/course/catalog";
import type { PathView } from "./page/overview";

const PATHS = [
  {
    title: "Translation",
    about: "Train a translator of your own, judge it, adapt it to new text, and find out why a run fails.",
    lessons:
      "tensors parallel-text subwords attention transformer training decoding beam-search evaluation project adapting inside-a-model",
  },
  {
    title: "Language models",
    about: "Build the design of Llama, work out its gradients and its costs, and take it all to PyTorch.",
    lessons:
      "tensors parallel-text subwords attention transformer training decoding language-model backpropagation costs pytorch",
  },
  {
    title: "A single afternoon",
    about: "Write the Transformer, and run a trained translator on your own layers.",
    lessons: "tensors attention transformer",
  },
];

/** The paths whose every lesson is among these. */
export function pathsThrough(lessons: LessonEntry[]): PathView[] {
  if (!lessons.some(({ isElective }) => isElective)) return [];
  return PATHS.flatMap(({ title, about, lessons: names }) => {
    const steps = names.split(" ").map((name) => lessons.find(({ id }) => id.slice(3) === name));
    return steps.every((step) => step !== undefined)
      ? { title, about, numbers: steps.map(({ number }) => number) }
      : [];
  });
}
