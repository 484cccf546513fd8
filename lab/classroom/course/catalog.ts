// What the course holds. `npm run generate` derives data/course/NN-name.json from each lesson's sources.
import type { Exercise } from "../../exercises/probe/exercise";
import { UserError } from "../../shared/errors";
import { refuseNewer } from "../../shared/formats";
import { host } from "../../shared/host";
import { readText } from "../../shared/text";

export const CATALOG_VERSION = 1;

export interface ExerciseEntry {
  /** Also the `grade_id` of its answer cell, or of a target's check cell. */
  id: string;
  /** A target has no answer cell: it measures the exercises that it needs, together, on the shipped model. */
  kind: "exercise" | "target";
  lesson: string;
  /** Its folder under solutions/src and lab/exercises. */
  topic: string;
  title: string;
  points: number;
  /** The functions that the answer defines. */
  functions: string[];
  /** Those of them that the student gets already written, if there are any. */
  given?: string[];
  /** The exercises that the reference answer rests on, directly or not, each after those that it needs. */
  needs: string[];
  /** Exports of `mtlab` that the answer may not use. */
  forbidden: string[];
}

export interface QuestionEntry {
  /** The `grade_id` of its answer cell. */
  id: string;
  lesson: string;
  points: number;
  /** Markdown. */
  prompt: string;
}

export interface LessonEntry {
  version: number;
  /** The notebook's name without its extension: `04-attention`. */
  id: string;
  number: number;
  title: string;
  /** The question that it opens with, in Markdown. */
  summary: string;
  minutes?: number;
  /** Whether this is the lesson in which students train the model that they hand in. */
  isProject?: boolean;
  /** Whether a course has it only if it lists it by number. */
  isElective?: boolean;
  exercises: ExerciseEntry[];
  questions: QuestionEntry[];
  /** The ids of the cells as handed out, by which a student's own cells are told apart. */
  cells: string[];
}

let cached: LessonEntry[] | undefined;

/** Every lesson, in order. `fresh` reads the files again. */
export function lessons({ fresh = false } = {}): LessonEntry[] {
  if (cached && !fresh) return cached;
  const folder = host.packagePath("data", "course");
  const names = host.list(folder).filter((name) => /^\d\d-[\w-]+\.json$/.test(name));
  cached = names.map((name) => {
    const lesson: LessonEntry = JSON.parse(readText(host.path.join(folder, name)));
    refuseNewer(`data/course/${name}`, lesson.version, CATALOG_VERSION);
    return lesson;
  });
  return cached;
}

/** Every exercise and target, in the order of the course. */
export function exercises(): ExerciseEntry[] {
  return lessons().flatMap((lesson) => lesson.exercises);
}

export function exerciseEntry(id: string): ExerciseEntry {
  const entry = exercises().find((exercise) => exercise.id === id);
  if (entry) return entry;
  const meant = exerciseDefining(id);
  if (meant)
    throw new UserError(`${id} is a function. The exercise that defines it is called "${meant.id}".`);
  const ids = exercises().map((exercise) => exercise.id);
  throw new UserError(`There is no exercise called "${id}". The course has: ${ids.join(", ")}.`);
}

export function exerciseDefining(functionName: string): ExerciseEntry | undefined {
  return exercises().find((exercise) => exercise.functions.includes(functionName));
}

export function questionEntry(id: string): QuestionEntry | undefined {
  return lessons()
    .flatMap(({ questions }) => questions)
    .find((question) => question.id === id);
}

/** Loads an exercise's probes. */
export async function loadExercise({ topic, id }: { topic: string; id: string }): Promise<Exercise> {
  const file = `../../exercises/${topic}/${id}`;
  return (await (host.bundled?.[`${topic}/${id}`]() ?? import(/* @vite-ignore */ file))).exercise;
}
