// Grades as a few lines for the terminal. The files of the grades folder have the rest.
import { printable } from "../io/terminal";
import type { GradedSubmission } from "./result";

function remarks({ refused, late, notes, model }: GradedSubmission): string {
  const bleu = model?.bleu === undefined ? undefined : `model BLEU ${model.bleu.toFixed(1)}`;
  const more = notes.length > 1 ? ` (and ${notes.length - 1} more)` : "";
  return [late && "late", bleu, refused ?? (notes[0] && notes[0] + more)].filter(Boolean).join("; ");
}

function testLines({ tests }: GradedSubmission): string[] {
  const width = Math.max(...tests.map(({ id }) => id.length));
  return tests.map(({ id, lesson, score, maxScore, status, message }) => {
    const why = status === "passed" ? "" : `  ${message.split("\n")[0]}`;
    return `${lesson.slice(0, 2)}  ${id.padEnd(width)}  ${`${score}/${maxScore}`.padStart(5)}  ${status}${why}`;
  });
}

/** A line for each student, after a line for each test if there is only one student. */
export function summarize(grades: GradedSubmission[]): string[] {
  const width = Math.min(40, Math.max(...grades.map(({ student }) => student.length)));
  const students = grades.map((grade) =>
    `${grade.student.padEnd(width)}  ${`${grade.score}/${grade.maxScore}`.padStart(7)}  ${remarks(grade)}`.trimEnd(),
  );
  const tests = grades.length === 1 && !grades[0].refused ? testLines(grades[0]) : [];
  return [...tests, ...students].map(printable);
}
