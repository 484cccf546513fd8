import type { Notebook } from "./read";
import { codeCell, makeNotebook } from "./write";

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
