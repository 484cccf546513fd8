// Finds a student's answers in a set of notebooks, whatever they are called and however they were rearranged.
import type { Catalog, LessonEntry } from "../course/catalog";
import { readHistory } from "../course/history";
import { definitionOf, readProgram, type Program } from "./extract";
import { lessonAnswers } from "./lesson-answers";
import type { FoundAnswer } from "./link";
import type { Notebook } from "../notebook/read";
import { recognizeLesson } from "../notebook/recognize";
import { writtenAnswers } from "./written";

export type { FoundAnswer };

export interface NamedNotebook {
  /** The file's name, for messages. */
  name: string;
  notebook: Notebook;
}

export interface Found {
  /** By exercise. One of which there is no trace is absent. */
  answers: Map<string, FoundAnswer>;
  /** By question. An unanswered one is absent. */
  written: Map<string, string>;
  /** By lesson, the notebook that was used. */
  lessons: Map<string, NamedNotebook>;
  /** What was unusual, in sentences. */
  notes: string[];
}

interface Candidate extends NamedNotebook {
  program: Program;
}

/** An answer with a syntax error has been begun too. */
function functionsBegun({ program }: Candidate): number {
  const functions = program.lesson.exercises.flatMap((exercise) => exercise.functions);
  const isBroken = (name: string): boolean => program.broken.some(({ names }) => names.includes(name));
  return functions.filter((name) => definitionOf(program, name)?.stub === false || isBroken(name)).length;
}

/** A second upload is called `name-1.ipynb` or `name (1).ipynb`, and Jupyter's backup copy `name-Copy1.ipynb`. */
function recency({ name }: NamedNotebook, lesson: LessonEntry): number {
  const stem = name.replace(/^.*[\\/]|\.ipynb$/gs, "");
  if (/-(Copy\d*|checkpoint)$/.test(stem)) return -2;
  const upload = /(?:-(\d{1,2})| ?\((\d{1,2})\))$/.exec(stem);
  return upload ? Number(upload[1] ?? upload[2]) : stem.endsWith(lesson.id) ? 0 : -1;
}

/** The copy that counts comes first. A backup needs more code than the original, or the original must be blank. */
function ranked(candidates: Candidate[], lesson: LessonEntry): Candidate[] {
  const merits = (it: Candidate): number[] => {
    const code = functionsBegun(it);
    const text = writtenAnswers(it.notebook, lesson).size;
    return [code, Math.sign(code + text), Number(recency(it, lesson) >= 0), text, recency(it, lesson)];
  };
  return candidates
    .map((it) => ({ it, merits: merits(it) }))
    .sort((a, b) => b.merits.map((merit, i) => merit - a.merits[i]).find(Boolean) ?? 0)
    .map(({ it }) => it);
}

function copiesNote([used, ...rest]: Candidate[], lesson: LessonEntry): string {
  const isFuller = rest.every((it) => functionsBegun(it) < functionsBegun(used));
  const written = writtenAnswers(used.notebook, lesson);
  const lost = rest.flatMap(({ name, notebook }) =>
    [...writtenAnswers(notebook, lesson).keys()].flatMap((id) =>
      written.has(id) ? [] : ` The answer to ${id} is only in ${name}.`,
    ),
  );
  const choice = `${used.name} was used${isFuller ? ", since it has the most answers" : ""}`;
  return `${rest.length + 1} notebooks hold lesson ${lesson.id}. ${choice}. Left aside: ${rest.map(({ name }) => name).join(", ")}.${lost.join("")}`;
}

/** The answers in these notebooks. Of several copies of a lesson one counts, and a note says which. */
export function findAnswers(notebooks: NamedNotebook[], catalog: Catalog): Found {
  const found: Found = { answers: new Map(), written: new Map(), lessons: new Map(), notes: [] };
  const copies = new Map<LessonEntry, Candidate[]>();
  for (const { name, notebook } of notebooks.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const lesson = recognizeLesson(notebook, catalog);
    if (!lesson) continue;
    copies.set(lesson, [
      ...(copies.get(lesson) ?? []),
      { name, notebook, program: readProgram(notebook, lesson) },
    ]);
  }
  for (const [lesson, candidates] of [...copies].sort(([a], [b]) => a.number - b.number)) {
    const inOrder = candidates.length > 1 ? ranked(candidates, lesson) : candidates;
    const [{ name, notebook, program }] = inOrder;
    if (inOrder.length > 1) found.notes.push(copiesNote(inOrder, lesson));
    found.lessons.set(lesson.id, { name, notebook });
    const notes: string[] = [];
    for (const answer of lessonAnswers(notebook, program, readHistory(catalog, lesson.id), notes))
      found.answers.set(answer.id, answer);
    found.notes.push(...notes.map((note) => `${name}: ${note}`));
    for (const [id, text] of writtenAnswers(notebook, lesson)) found.written.set(id, text);
  }
  return found;
}
