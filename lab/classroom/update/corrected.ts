// A notebook with the lesson's corrections made, and with them undone, so that a fault of ours costs no point.
// Those notebooks are only for grading and checking. They are never saved.
import { sum } from "d3-array";
import type { LessonEntry } from "../course/catalog";
import type { History } from "../course/history";
import { formDigest } from "./earlier-forms";
import { mergeLines, namesOf } from "./merge-lines";
import { gradeIdOf, type Cell } from "../notebook/read";
import { stillUsed } from "./still-used";
import { codeCell } from "../notebook/write";

const isCode = (cell: Cell): boolean => cell.cell_type === "code";
const isCell = (cell: Cell, id: string): boolean => cell.id === id || gradeIdOf(cell) === id;

/** Finds these lines even if a formatter has wrapped them and changed their quotes, or a comment was added. */
function patternOf(lines: string[]): RegExp | undefined {
  const code = lines
    .filter((line) => !/^\s*(\/\/|\/?\*)/.test(line))
    .map((line) => line.replace(/ \/\/ .*/, ""));
  const tokens = code.join("\n").match(/[\w$]+|[^\s;]/g) ?? [];
  if (!tokens.some((token) => /\w/.test(token))) return undefined;
  const parts = tokens.map((token) => {
    if (/["']/.test(token)) return `["']`;
    return /^[)\]}]$/.test(token) ? `[,;]?\\s*\\${token}` : token.replace(/\W/g, "\\$&");
  });
  return new RegExp(`^[ \\t]*${parts.join(";?(?: //.*)?\\s*")};?(?=[ \\t]*(?:$|/[/*]))`, "gm");
}

/** For each line of code in `form`, 1 if `source` has it and -1 if not. */
const matchesIn = (source: string, form: string): number[] =>
  form
    .split("\n")
    .flatMap((line) => patternOf([line]) ?? [])
    .map((pattern) => (pattern.test(source) ? 1 : -1));

/** The form that the student's code began as: the one that it matches best. In a tie, the first. */
function closestForm(source: string, forms: string[]): string {
  const scores = forms.map((form) => sum(matchesIn(source, form)));
  return forms[scores.indexOf(Math.max(...scores))];
}

/**
 * The form before `given` that an answer is still in, if it lacks corrections that can be made. They are missed
 * where a backup is put back, where git's conflict is settled for the student's side, and by older kits' `update`.
 */
export function outdatedForm(source: string, given: string, forms: string[] = []): string | undefined {
  const older = forms.slice(0, forms.indexOf(given)).filter(Boolean);
  if (older.length === 0) return undefined;
  const form = closestForm(source, [given, ...older]);
  return mergeLines(source, form, given).source === source ? undefined : form;
}

/** The cell with its corrections. Where one can't be made in a cell that was given whole, ours stands above it. */
function correctCell(cell: Cell, id: string, forms: string[], lesson: LessonEntry): Cell[] {
  const now = forms[forms.length - 1];
  const before = closestForm(cell.source, forms.filter(Boolean));
  const merged = mergeLines(cell.source, before, now);
  let source = merged.source;
  let isComplete = true;
  for (const { removed, added } of merged.conflicts) {
    const pattern = patternOf(removed);
    // Lines that are there word for word were left alone because the correction would break the student's code.
    const isWordForWord = `\n${source}\n`.includes(`\n${removed.join("\n")}\n`);
    if (pattern && !isWordForWord && source.match(pattern)?.length === 1 && !now.match(pattern))
      source = source.replace(pattern, () => added.join("\n"));
    else isComplete = false;
  }
  const isGivenWhole = !lesson.exercises.some((entry) => entry.id === id);
  const ours = !isComplete && isGivenWhole ? [{ ...codeCell(now), id }] : [];
  return [...ours, { ...cell, source }];
}

/** A cell that the lesson has gained goes in its place, unless the notebook has it or one of its names. */
function withAdded(cells: Cell[], id: string, source: string, lesson: LessonEntry): Cell[] {
  const names = namesOf(source);
  const isThere = (cell: Cell): boolean =>
    isCell(cell, id) || (isCode(cell) && namesOf(cell.source).some((name) => names.includes(name)));
  if (cells.some(isThere)) return cells;
  const later = lesson.cells.slice(lesson.cells.indexOf(id));
  const at = cells.findIndex((cell) => later.includes(cell.id ?? ""));
  return cells.toSpliced(Math.max(0, at), 0, { ...codeCell(source), id });
}

/** The cells with every correction that they lack, also where given code was copied or moved to another cell. */
export function withCorrections(own: Cell[], lesson: LessonEntry, history: History): Cell[] {
  let cells = own;
  for (const [id, forms] of Object.entries(history)) {
    const names = new Set(forms.flatMap(namesOf));
    const isCopy = ({ source }: Cell): boolean =>
      forms.some((form) => matchesIn(source, form).includes(1)) &&
      namesOf(source).some((name) => names.has(name));
    const holdsIt = (cell: Cell): boolean => isCode(cell) && (isCell(cell, id) || isCopy(cell));
    cells = cells.flatMap((cell) => (holdsIt(cell) ? correctCell(cell, id, forms, lesson) : cell));
    if (forms[0] === "") cells = withAdded(cells, id, forms[forms.length - 1], lesson);
  }
  const codeOf = (some: Cell[]): string[] => some.filter(isCode).map(({ source }) => source);
  const kept = stillUsed(codeOf(own), codeOf(cells)).filter(Boolean);
  return [...kept.map((source) => codeCell(source)), ...cells];
}

/** The cells without what an update corrected in an answer, which may have been written to make up for the fault. */
export function withoutCorrections(cells: Cell[], history: History): Cell[] {
  return cells.map((cell) => {
    const forms = Object.entries(history).find(([id]) => isCell(cell, id))?.[1] ?? [];
    const began = forms.find((form) => formDigest(form) === cell.metadata.mtlab_began_as);
    return began ? { ...cell, source: mergeLines(cell.source, forms[forms.length - 1], began).source } : cell;
  });
}
