// A rubric lives in marks.csv too. An item is a row with no student: its id under `rubric`, its points under
// `mark` and its text under `comment`. A student's row lists its ticks and what they came to, as in `r1 r2 = 1.5`.
import { group } from "d3-array";
import { foldText } from "../../shared/text";
import { sumOf } from "../records/final-grade";
import type { Row } from "./marks-sheet";

export const isRubricItem = ({ cells }: Row): boolean =>
  !cells.student && Boolean(cells.question && cells.rubric);

/** The ids of the items that give this row its mark. A mark that was typed over theirs has none. */
export function ticksOf({ cells, mark }: Row): string[] {
  const [ticks, total] = foldText((cells.student && cells.rubric) || "").split("=");
  return total !== undefined && Number(total) !== mark ? [] : (ticks.match(/[^\s,;]+/g) ?? []);
}

/** What a marker decided: the ticks whatever they are worth now, or else the mark. Empty if there is neither. */
export function verdictOf(row?: Row): string {
  return row ? ticksOf(row).toSorted().join(" ") || String(row.mark ?? "") : "";
}

/** An item as students read it, such as `Names the variance (+0.5)`. */
export function describeItem({ cells, mark = 0 }: Row): string {
  return `${cells.comment} (${mark < 0 ? "−" : "+"}${Math.abs(mark)})`;
}

export function withMark(row: Row, mark: number | undefined, cells: Row["cells"] = {}): Row {
  return { ...row, mark, cells: { ...row.cells, ...cells, mark: String(mark ?? "") } };
}

/** The items of each question's rubric, by `foldText` of the question. */
export function rubricsIn(rows: Row[]): Map<string, Row[]> {
  return group(rows.filter(isRubricItem), ({ cells }) => foldText(cells.question));
}

/** The items that are ticked in a row. */
export function tickedItems(row: Row, rubrics: Map<string, Row[]>): Row[] {
  const ticks = ticksOf(row);
  return (rubrics.get(foldText(row.cells.question)) ?? []).filter(({ cells }) =>
    ticks.includes(foldText(cells.rubric)),
  );
}

/** The rows, with each ticked one's mark worked out from what its items are worth now, between 0 and `mostOf` it. */
export function applyRubric(rows: Row[], mostOf: (row: Row) => number | undefined): Row[] {
  const rubrics = rubricsIn(rows);
  return rows.map((row) => {
    if (!row.cells.student || !row.cells.rubric) return row;
    const ticks = ticksOf(row);
    if (ticks.length === 0) return withMark(row, row.mark, { rubric: "", marker: "" });
    // A tick of an item that is gone, perhaps by accident, leaves the mark as it was.
    const items = tickedItems(row, rubrics);
    const most = mostOf(row);
    if (items.length < new Set(ticks).size || most === undefined) return row;
    const mark = Math.max(
      0,
      Math.min(
        most,
        sumOf(items, (item) => item.mark),
      ),
    );
    return withMark(row, mark, { rubric: `${ticks.join(" ")} = ${mark}` });
  });
}
