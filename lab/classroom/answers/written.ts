// The answers to a lesson's written questions.
import type { LessonEntry, QuestionEntry } from "../course/catalog";
import { gradeIdOf, type Cell, type Notebook } from "../notebook/read";
import { isSelfMarking } from "../notebook/self-marking";

export const PLACEHOLDER = "YOUR ANSWER HERE";
const LEAST_WORDS = 3;

/** Where a release for self-study keeps a lesson's answered questions, as a notebook. */
export const schemesName = (lesson: string): string => `data/mark-schemes/${lesson}.ipynb`;

/** Whether a student is told that this is an answer: `x` is none. A marker gets every text, however short. */
export function isAnswered(text = ""): boolean {
  const segments = [...new Intl.Segmenter("en", { granularity: "word" }).segment(text.slice(0, 2000))];
  return (
    new Set(segments.flatMap((it) => (it.isWordLike ? it.segment.toLowerCase() : []))).size >= LEAST_WORDS
  );
}

/** An answer cell of `solutions/`. The scheme lies inside the solution, so nbgrader removes both together. */
export function answeredText(answer: string, scheme: string): string {
  const inner = ["=== BEGIN MARK SCHEME ===", scheme, "=== END MARK SCHEME ==="];
  return ["=== BEGIN SOLUTION ===", answer, ...inner, "=== END SOLUTION ==="].join("\n\n");
}

/** The model answers and mark schemes of a notebook of `solutions/`, by question. */
export function markSchemes({
  cells,
}: Pick<Notebook, "cells">): Map<string, { answer: string; scheme: string }> {
  const pattern = /BEGIN SOLUTION ===(.*)=== BEGIN MARK SCHEME ===(.*)=== END MARK SCHEME/s;
  const schemes = new Map<string, { answer: string; scheme: string }>();
  for (const cell of cells) {
    const id = gradeIdOf(cell);
    const found = pattern.exec(cell.source);
    if (id && found) schemes.set(id, { answer: found[1].trim(), scheme: found[2].trim() });
  }
  return schemes;
}

/** The cells that may hold the answer: those that still carry its id, and the student's own below the prompt. */
function answerCells(cells: Cell[], { id, prompt }: QuestionEntry, lesson: LessonEntry): Cell[] {
  const marked = cells.filter((cell) => gradeIdOf(cell) === id || cell.id === id);
  const asked = cells.findIndex((cell) => cell.cell_type === "markdown" && cell.source.includes(prompt));
  const below = asked < 0 ? [] : cells.slice(asked + 1, asked + 3);
  const isOwn = (cell: Cell): boolean =>
    !marked.includes(cell) && !lesson.cells.includes(cell.id ?? "") && !isSelfMarking(cell);
  if (marked.length === 0) return below.slice(0, 1).filter(isOwn);
  // Without ids, the lesson's next cell can't be told from one of the student's.
  const idsSurvive = marked.some((cell) => cell.id === id);
  return [...below.filter((cell) => idsSurvive && isOwn(cell) && cell.cell_type !== "code"), ...marked];
}

/** What was written for each of the lesson's questions. An unanswered one is absent. */
export function writtenAnswers({ cells }: Notebook, lesson: LessonEntry): Map<string, string> {
  const written = new Map<string, string>();
  for (const question of lesson.questions) {
    const texts = answerCells(cells, question, lesson).map(({ source }) =>
      source.replaceAll(PLACEHOLDER, "").trim(),
    );
    const answer = texts.findLast((text) => text !== "");
    if (answer) written.set(question.id, answer);
  }
  return written;
}
