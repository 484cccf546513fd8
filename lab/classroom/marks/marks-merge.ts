// Makes one row for each student, item and answer out of several sheets, and of rows that were typed twice.
import { UserError } from "../../shared/errors";
import { foldText } from "../../shared/text";
import type { Row, Sheet } from "./marks-sheet";
import { isRubricItem, ticksOf } from "./rubric";

/** The columns in which two texts can't stand together. */
const SINGLE = ["question", "student", "answer", "out of", "mark", "answer id", "marker", "rubric"];
/** The columns that one marker fills in together. They are never taken from two sheets. */
const VERDICT = ["mark", "comment", "marker", "rubric", "note"];

export function keyOf(student: string, item: string, answerId = ""): string {
  return JSON.stringify([student, foldText(item), answerId]);
}

export function keyOfRow(row: Row): string {
  const { student, question, rubric } = row.cells;
  if (isRubricItem(row)) return keyOf("", `${question} ${rubric}`);
  // A row that names nothing is a note, and no twin of another.
  return student || question ? keyOf(student, question, row.cells["answer id"]) : JSON.stringify(row.cells);
}

/** `later` laid over `earlier`. An empty cell changes nothing. */
function overlay(earlier: Row, later: Row): Row {
  const typed = Object.entries(later.cells).filter(([, text]) => text);
  const cells = { ...earlier.cells, ...Object.fromEntries(typed) };
  return { ...(later.mark === undefined ? earlier : later), cells };
}

/** The columns of free text in which both rows say something, and not the same. */
function clashes(earlier: Row, { cells }: Row): string[] {
  return Object.keys(cells).filter(
    (name) =>
      !SINGLE.includes(name) && cells[name] && earlier.cells[name] && cells[name] !== earlier.cells[name],
  );
}

/** Within a sheet two marks must agree, and two comments are both kept. */
function rowsOf(sheet: Sheet): Map<string, Row> {
  const rows = new Map<string, Row>();
  for (const typed of sheet.rows) {
    const row: Row = { ...typed, cells: { ...typed.cells } };
    const key = keyOfRow(row);
    const twin = rows.get(key);
    if (twin?.mark !== undefined && row.mark !== undefined && twin.mark !== row.mark) {
      throw new UserError(
        `${twin.where} and ${row.where} give ${row.cells.student} two marks for ${row.cells.question}. Keep one.`,
      );
    }
    for (const name of twin ? clashes(twin, row) : [])
      row.cells[name] = `${twin?.cells[name]}\n${row.cells[name]}`;
    rows.set(key, twin ? overlay(twin, row) : row);
  }
  return rows;
}

/** Whether `other` says all that `row` does. The same ticks are the same mark, whatever the items are worth by now. */
function isWithin(row: Row, other: Row): boolean {
  const [ticks, otherTicks] = [row, other].map((one) => ticksOf(one).toSorted().join());
  const [comment, otherComment] = [row, other].map(({ cells }) => foldText(cells.comment ?? ""));
  const agrees = row.mark === undefined || row.mark === other.mark || (ticks !== "" && ticks === otherTicks);
  return agrees && (comment === "" || comment === otherComment);
}

function described({ mark, cells, where }: Row, columns: string[]): string {
  const texts = [
    mark ?? "no mark",
    cells.comment && `"${cells.comment}"`,
    ...columns.map((name) => `${name} "${cells[name]}"`),
  ];
  return `${texts.filter((text) => text === 0 || text).join(", ")} (${cells.marker ? `by ${cells.marker}, ` : ""}${where})`;
}

/** Two sheets' rows as one. Where they disagree the earlier stands, unless `replace` is set, and `report` hears both. */
function reconcile(earlier: Row, later: Row, replace: boolean, report: (line: string) => void): Row {
  const own = clashes(earlier, later).filter((name) => !VERDICT.includes(name));
  const addsNothing = isWithin(later, earlier);
  const dropsNothing = isWithin(earlier, later);
  if (own.length > 0 || (!addsNothing && !dropsNothing)) {
    const what = `${earlier.cells.student || "the rubric"}, ${earlier.cells.question}`;
    const old = described(earlier, own);
    const other = described(later, own);
    report(
      replace
        ? `Replaced: ${what}: ${old} is now ${other}.`
        : `Conflict: ${what}: kept ${old}, and not ${other}.`,
    );
  }
  const winner = !addsNothing && (dropsNothing || replace) ? later : earlier;
  const cells = { ...earlier.cells };
  for (const name of Object.keys({ ...cells, ...later.cells })) {
    if (VERDICT.includes(name)) cells[name] = winner.cells[name] ?? "";
    else if (!cells[name] || (replace && own.includes(name))) cells[name] = later.cells[name] ?? "";
  }
  return { ...winner, cells };
}

/** By `keyOfRow`. */
export function mergeRows(sheets: Sheet[], replace = false): { rows: Map<string, Row>; warnings: string[] } {
  const rows = new Map<string, Row>();
  const warnings: string[] = [];
  for (const [key, row] of sheets.flatMap((sheet) => [...rowsOf(sheet)])) {
    const earlier = rows.get(key);
    rows.set(key, earlier ? reconcile(earlier, row, replace, (line) => warnings.push(line)) : row);
  }
  if (warnings.length > 0 && !replace)
    warnings.push(
      "To settle a conflict, edit marks.csv. To take the merged sheet's side in all of them, add --replace-marks.",
    );
  return { rows, warnings };
}
