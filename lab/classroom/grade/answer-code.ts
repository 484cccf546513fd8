// An answer as its student typed it, comments and all, for people to read. What is run is cut out more finely.
import type { ExerciseEntry } from "../course/catalog";
import type { Found } from "../answers/find";
import { gradeIdOf } from "../notebook/read";
import { seemsToDeclare } from "../notebook/recognize";

const MAX_CHARACTERS = 20_000;

/** The names in each cell, which every exercise of its lesson asks for. */
const declared = new WeakMap<object, string[]>();

/** The last cell that defines each of the exercise's functions, and the student's own cells that these mention. */
export function answerCode(
  { id, lesson, functions, catalog }: ExerciseEntry,
  found: Found,
): string | undefined {
  const cells = found.lessons.get(lesson)?.notebook.cells ?? [];
  const given = new Set(catalog.lesson(lesson)?.cells);
  for (const cell of cells) if (!declared.has(cell)) declared.set(cell, seemsToDeclare(cell.source));
  const definer = (name: string): (typeof cells)[0] | undefined =>
    cells.findLast(
      (cell) => declared.get(cell)?.includes(name) && !cell.source.includes(`todo("${name}")`),
    ) ?? cells.find((cell) => gradeIdOf(cell) === id);
  const shown = new Set(functions.flatMap((name) => definer(name) ?? []));
  const helpers = cells.filter(
    (cell) => cell.cell_type === "code" && !given.has(cell.id ?? "") && !gradeIdOf(cell),
  );
  for (const { source } of shown) {
    const words = new Set(source.match(/[\w$]+/g));
    for (const name of seemsToDeclare(source)) words.delete(name);
    for (const cell of helpers) if (declared.get(cell)?.some((name) => words.has(name))) shown.add(cell);
  }
  const sources = cells.flatMap((cell) => (shown.has(cell) ? cell.source : []));
  return sources.join("\n\n").slice(0, MAX_CHARACTERS) || undefined;
}
