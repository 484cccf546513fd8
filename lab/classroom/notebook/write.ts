// Makes notebooks, laid out as Jupyter saves them so that a diff shows only what changed.
import { sha256 } from "../../shared/hash";
import { host } from "../../shared/host";
import type { LessonEntry } from "../course/catalog";
import type { Course } from "../course/course-file";
import { fillIn } from "../course/wording";
import { gradeIdOf, NOTEBOOK_VERSION, readNotebook, type Cell, type Notebook } from "./read";
import { selfMarkingText } from "./self-marking";

/** Changes whenever a cell is edited, added, moved or removed. */
export function digestOf(cells: Cell[]): string {
  return sha256(JSON.stringify(cells.map((cell) => [cell.cell_type, cell.source])), 16);
}

export function markdownCell(source: string, metadata: Cell["metadata"] = {}): Cell {
  return { cell_type: "markdown", metadata, source };
}

export function codeCell(source: string, metadata: Cell["metadata"] = {}): Cell {
  return { cell_type: "code", metadata, source, execution_count: null, outputs: [] };
}

/**
 * A corrected cell keeps its id, by which `mtlab update` knows it, and which git would otherwise see change beside
 * the student's execution count. It is the cell with the same text or, failing that, the one in the same place.
 */
function inheritIds(cells: Cell[], earlier: Cell[]): (string | undefined)[] {
  const free = new Set(earlier);
  const take = (cell?: Cell): string | undefined => (cell && free.delete(cell) ? cell.id : undefined);
  const ids = cells.map((cell) => {
    const own = cell.id ?? gradeIdOf(cell);
    return (
      take([...free].find((old) => (own ? old.id === own : old.source === cell.source && !gradeIdOf(old)))) ??
      own
    );
  });
  for (const [i, cell] of cells.entries()) {
    const old = earlier[earlier.findIndex(({ id }) => i > 0 && id === ids[i - 1]) + 1];
    if (old?.cell_type === cell.cell_type && /^[\da-f]{8}$/.test(old.id ?? "")) ids[i] ??= take(old);
  }
  return ids;
}

/** A cell's id is its grade id, or the one that it had among the `earlier` cells, or a hash of its text. */
export function makeNotebook(cells: Cell[], lesson?: string, earlier: Cell[] = []): Notebook {
  const ids = inheritIds(cells, earlier);
  const taken = new Set(ids);
  const named = cells.map((cell, i) => {
    let id = ids[i] ?? sha256(cell.source, 8);
    while (!ids[i] && taken.has(id)) id = sha256(id, 8);
    taken.add(id);
    return { ...cell, id };
  });
  const metadata = {
    kernelspec: { display_name: "TypeScript (mtlab)", language: "typescript", name: "mtlab" },
    language_info: { file_extension: ".ts", mimetype: "text/typescript", name: "typescript" },
    mtlab: { digest: digestOf(named), lesson, version: NOTEBOOK_VERSION },
  };
  return { cells: named, metadata, nbformat: 4, nbformat_minor: 5 };
}

/** The notebook with the cells that depend on the course file worded for this one, and those of self-study if it asks for them. */
export function wordedFor(
  notebook: Notebook,
  { templates = {}, questions }: Pick<LessonEntry, "templates" | "questions">,
  course: Course,
): Notebook {
  const cells = notebook.cells.flatMap((cell) => {
    const { id = "" } = cell;
    if (Object.hasOwn(templates, id)) return { ...cell, source: fillIn(templates[id], course) };
    if (!course.selfStudy || !questions.some((question) => question.id === id)) return cell;
    return [cell, { ...codeCell(selfMarkingText(id)), id: `mark-${id}` }];
  });
  return makeNotebook(cells, notebook.metadata.mtlab?.lesson);
}

/** The text of the file. */
export function formatNotebook(notebook: Notebook): string {
  const cells = notebook.cells.map((cell) => {
    const source =
      [cell.source]
        .flat()
        .join("")
        .match(/[^\n]*\n|[^\n]+/g) ?? [];
    return Object.fromEntries(Object.entries({ ...cell, source }).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  const { metadata, nbformat, nbformat_minor } = notebook;
  return `${JSON.stringify({ cells, metadata, nbformat, nbformat_minor }, null, 1)}\n`;
}

/** The id of a lesson's first code cell, which holds its imports. */
export const SETUP_CELL = "setup";

/** What a release supplies of an answered lesson: its imports and answers, and no prose, mark scheme or output. */
export function suppliedNotebook(answered: Notebook): Notebook {
  const kept = answered.cells.filter(
    (cell) => cell.cell_type === "code" && (cell.id === SETUP_CELL || cell.metadata.nbgrader?.solution),
  );
  const cells = kept.map(({ id, source, metadata }) => ({ ...codeCell(source, metadata), id }));
  return makeNotebook(cells, answered.metadata.mtlab?.lesson);
}

/** What a release for self-study holds of an answered lesson: its model answers and mark schemes. */
export function schemesNotebook({ cells }: Notebook): Notebook {
  return makeNotebook(
    cells.filter((cell) => cell.cell_type === "markdown" && cell.metadata.nbgrader?.solution),
  );
}

/** Whether a notebook is still as it was handed out: nothing typed and nothing run. Only then may it be replaced. */
export function isUntouched({ metadata, cells }: Notebook): boolean {
  return metadata.mtlab?.digest === digestOf(cells) && cells.every((cell) => !cell.outputs?.length);
}

/** Whether writing a notebook to `file` would lose nothing. One that can't be read may still hold work. */
export function mayReplace(file: string): boolean {
  try {
    return !host.kindOf(file) || isUntouched(readNotebook(file));
  } catch {
    return false;
  }
}
