// A generated class, with the grade that each student must get. The tests and the benchmark both grade it.
import type { ExerciseEntry } from "../../../lab/classroom/course/catalog";
import { type Notebook } from "../../../lab/classroom/notebook/read";
import { randomInteger, seededRandom } from "../../../lab/shared/random";
import { writeTree, zipOf } from "./files";
import { cellOf, lesson, startingWith } from "./notebooks";
import { KIT } from "../../support/catalog";

export const SHORT_COURSE = "version: 1\nlessons: [4]\n";

const BLANK = lesson("04-attention", "notebooks");
const EXERCISES = KIT.lessons.find(({ number }) => number === 4)!.exercises;

/** What can happen to one answer, by its status. */
const FAULTS: Record<string, (notebook: Notebook, exercise: ExerciseEntry) => unknown> = {
  missing: (notebook, { id }) => (cellOf(notebook, id).source = cellOf(BLANK, id).source),
  failed: (notebook, { functions }) => startingWith({ [functions[0]]: "return tf.zeros([1]);" }, notebook),
  error: (notebook, { id, functions }) =>
    startingWith({ [functions[0]]: id === "heads" ? "process.exit(0);" : "const = ;" }, notebook),
};

type Packing = (name: string, text: string) => Record<string, string | Buffer>;

const PACKINGS: Packing[] = [
  (name, text) => ({ [`${name}/04-attention.ipynb`]: text }),
  (name, text) => ({ [`${name}/final version (2).ipynb`]: `\ufeff${text}` }),
  (name, text) => ({ [`${name}.zip`]: zipOf({ "notebooks/04-attention.ipynb": text }) }),
  (name, text) => ({ [`${name}/work.zip`]: zipOf({ "lab 1/attention.ipynb": text }) }),
];

const DAMAGES: Packing[] = [
  (name) => ({ [`${name}/04-attention.ipynb`]: "" }),
  (name, text) => ({ [`${name}/04-attention.ipynb`]: text.slice(0, 5000) }),
  (name, text) => ({ [`${name}.zip`]: zipOf({ "04-attention.ipynb": text }).subarray(0, 900) }),
  (name, text) => ({ [`${name}.zip`]: zipOf({ "04-attention.ipynb": text, "../escaped.txt": "x" }) }),
  (name) => ({ [`${name}/`]: "" }),
];

/**
 * Writes `size` submissions of lesson 04 and gives `{ student: { score, faults } }`.
 * With `distinct`, no two students' answers have the same text, so the grader can reuse nothing.
 */
export function writeClass(folder: string, size: number, { distinct = false } = {}) {
  const expected: Record<string, { score: number; faults: object }> = {};
  for (let number = 1; number <= size; number++) {
    const [name, random] = [`student-${String(number).padStart(3, "0")}`, seededRandom("class", number)];
    const notebook = lesson();
    const faults: Record<string, string> = {};
    const damage = number % 10 === 0 && DAMAGES[(number / 10) % DAMAGES.length];
    for (const exercise of EXERCISES) {
      if (distinct) startingWith({ [exercise.functions[0]]: `void ${number};` }, notebook);
      const status = Object.keys(FAULTS)[randomInteger(random, 0, 14)];
      if (status) FAULTS[status](notebook, exercise);
      if (status || damage) faults[exercise.id] = damage ? "missing" : status;
    }
    writeTree(folder, (damage || PACKINGS[number % PACKINGS.length])(name, JSON.stringify(notebook)));
    const score = EXERCISES.reduce((sum, { id, points }) => sum + (faults[id] ? 0 : points), 0);
    expected[name] = { score, faults };
  }
  return expected;
}
