// A version of an assignment: its own answers, and nothing else that came with them.
import { zipSync } from "fflate";
import { catalogOf, type Course, gradesModel } from "../course/course-file";
import { narrowToRelease } from "../course/release-stamp";
import type { Found, FoundAnswer } from "../answers/find";
import { ranInOrder } from "../notebook/read";
import { digest } from "../records/setup-hash";
import { chooseModel } from "./choose-model";
import { type Contents, hashOfEntry } from "./open-submission";
import { readAnswers } from "./read-answers";

const MAX_NOTES = 50;

/** Which answers belong to the assignment. */
export interface Scope {
  course: Course;
  /** Leave out the lessons that each submission's own release supplied. */
  followRelease: boolean;
}

export interface Work {
  /** The same for the same answers, however they were packed, renamed, run or saved. */
  id: string;
  /** Whether nothing was answered. */
  isBlank: boolean;
  found: Found;
  /** The lessons of the course that the student had to do. */
  lessons: number[];
  /** Why nothing can be graded. */
  refused?: string;
  notes: string[];
}

/** Every statement that the grader may run for an answer. */
function codeOf({ stubs, problem, cells, others = [] }: FoundAnswer): unknown {
  return [stubs, problem !== undefined, cells.map(({ source }) => source.trim()), others.map(codeOf)];
}

function isBegun({ id, functions, stubs, problem }: FoundAnswer, course: Course): boolean {
  const { given = [] } = catalogOf(course).exercise(id);
  return problem !== undefined || stubs.length < functions.length - given.length;
}

export async function readWork(contents: Contents, { course: whole, followRelease }: Scope): Promise<Work> {
  const wanted = catalogOf(whole).lessons.flatMap(({ id, number }) =>
    whole.lessons.includes(number) ? id : [],
  );
  const found = await readAnswers(contents.notebooks, wanted, catalogOf(whole));
  const notebooks = wanted.flatMap((id) => found.lessons.get(id)?.notebook ?? []);
  const course = followRelease ? narrowToRelease(whole, notebooks) : whole;
  const model = gradesModel({ ...whole, unlocked: [] }) ? chooseModel(contents.modelFiles) : [];
  const answers = [...found.answers.values()]
    .filter((answer) => isBegun(answer, whole))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  const isBlank = answers.length === 0 && found.written.size === 0 && model.length === 0;
  const notes = [...contents.notes, ...found.notes].slice(0, MAX_NOTES);
  const isEmpty = found.lessons.size === 0 && model.length === 0;
  const refused =
    contents.refused ?? (isEmpty ? (notes.shift() ?? "It holds no notebook of this course.") : undefined);
  if (!refused && notebooks.length === 0 && model.length === 0)
    notes.unshift(`It holds no notebook of these lessons, only ${[...found.lessons.keys()].join(", ")}.`);
  const id = digest([
    answers.map((answer) => [answer.id, codeOf(answer)]),
    [...found.written].sort(),
    await Promise.all(model.map(hashOfEntry)),
    course.lessons,
    course.runInOrder && notebooks.map(ranInOrder),
    isBlank && [refused, notebooks.length],
  ]);
  return { id, isBlank, found, lessons: course.lessons, refused, notes };
}

/** A zip of the assignment's notebooks without their outputs. It is enough to grade this version's code again. */
export function snapshotOf({ found }: Work, course: Course): Uint8Array {
  const own = [...found.lessons].filter(([lesson]) => course.lessons.includes(parseInt(lesson)));
  const files = own.map(([lesson, { notebook }]) => [
    `${lesson}.ipynb`,
    Buffer.from(JSON.stringify(notebook)),
  ]);
  return zipSync(Object.fromEntries(files), { mtime: "2000-01-01" });
}
