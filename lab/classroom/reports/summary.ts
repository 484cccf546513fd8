// Grades as a table for the terminal. The files of the grades folder have the rest.
import { printable } from "../../shared/terminal";
import { type FinalGrade, sumOf } from "../records/final-grade";
import type { GradedSubmission } from "../records/record";

/** A shard's records have no marks, lateness or totals until they are merged. */
type Grade = GradedSubmission & Partial<FinalGrade>;

const MAX_NAME_WIDTH = 40;

const outOf = (parts: { score?: number; maxScore: number }[]): string =>
  parts.length > 0 ? `${sumOf(parts, (part) => part.score)}/${sumOf(parts, (part) => part.maxScore)}` : "";

/** A column that is empty for everyone is left out. */
const FIGURES: Record<string, (grade: Grade) => string> = {
  total: ({ total, maxTotal }) => (total === undefined ? "" : `${total}/${maxTotal}`),
  exercises: ({ tests }) => outOf(tests),
  written: ({ total, manual }) => (total === undefined ? "" : outOf(manual)),
  model: ({ model }) => outOf(model ? [model] : []),
  late: ({ penalty }) => (penalty ? `-${penalty}` : ""),
  adjustment: ({ adjustment }) => (adjustment ? `${adjustment > 0 ? "+" : ""}${adjustment}` : ""),
};

function remarks({
  refused,
  late,
  daysLate,
  slipDays,
  unmarked,
  notes,
  model,
  submission,
  student,
  awaitsTime,
}: Grade): string {
  const more = notes.length > 1 ? ` (and ${notes.length - 1} more)` : "";
  return [
    daysLate === undefined ? late && "late" : daysLate > 0 && `days late: ${daysLate}`,
    awaitsTime && "time not known",
    slipDays && `slip days: ${slipDays}`,
    submission !== student && submission && `with ${submission}`,
    unmarked && `${unmarked} to mark`,
    model?.bleu !== undefined && `model BLEU ${model.bleu.toFixed(1)}`,
    refused ?? (notes[0] && notes[0] + more),
  ]
    .filter(Boolean)
    .join("; ");
}

function testLines({ tests }: Grade): string[] {
  const width = Math.max(...tests.map(({ id }) => id.length));
  return tests.map(({ id, lesson, score, maxScore, status, message }) => {
    const why = status === "passed" ? "" : `  ${message.split("\n")[0]}`;
    return `${lesson.slice(0, 2)}  ${id.padEnd(width)}  ${`${score}/${maxScore}`.padStart(5)}  ${status}${why}`;
  });
}

/** A header and a line for each student, after a line for each test if there is only one student. */
export function summarize(grades: Grade[]): string[] {
  if (grades.length === 0) return [];
  const widest = (cells: string[]): number => Math.max(...cells.map((cell) => cell.length));
  const names = ["student", ...grades.map(({ student }) => student)];
  const nameWidth = Math.min(MAX_NAME_WIDTH, widest(names));
  const figures = Object.entries(FIGURES)
    .filter(([, figure]) => grades.some(figure))
    .map(([header, figure]) => [header, ...grades.map(figure)])
    .map((cells) => cells.map((cell) => cell.padStart(widest(cells))));
  const said = ["", ...grades.map(remarks)];
  const table = names.map((name, row) =>
    [name.padEnd(nameWidth), ...figures.map((cells) => cells[row]), said[row]].join("  ").trimEnd(),
  );
  const tests = grades.length === 1 && !grades[0].refused ? [...testLines(grades[0]), ""] : [];
  return [...tests, ...table].map(printable);
}
