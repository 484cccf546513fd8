// A sheet of marks as a file: read however a spreadsheet saved it, and saved with a backup.
import fs from "node:fs";
import { UserError } from "../../shared/errors";
import { findRecords, formatTable, parseNumber, readTable } from "../../shared/node/csv";
import { writeAtomic } from "../../shared/node/write";
import { foldText, type ReadOptions } from "../../shared/text";

export const MARKS_FILE = "marks.csv";
export const MARK_COLUMNS = [
  "question",
  "student",
  "answer",
  "out of",
  "mark",
  "comment",
  "note",
  "answer id",
  "marker",
  "rubric",
];
const EDITION = /^edition (\d+)$/;
const OTHER_NAMES: Record<string, string> = { exercise: "question", item: "question", score: "mark" };
const MAX_SHEET_BYTES = 200e6;

export interface Row {
  /** By column, the instructor's own columns included. */
  cells: Record<string, string>;
  mark?: number;
  /** Such as `marks.csv, row 7`. */
  where: string;
}

export interface Sheet {
  /** The rows above the header. */
  title: string[][];
  columns: string[];
  rows: Row[];
  separator: string;
  /** How many of the marking page's edits it has. */
  edition: number;
  /** Whether its file lacks some of those, and where that file has typed over one. */
  isBehind?: boolean;
  conflicts?: string[];
}

/** Reads a sheet of marks. It needs the columns `question`, `student` and `mark`, in any order. */
export function readSheet(file: string, options: ReadOptions = {}): Sheet {
  const table = readTable(file, { encoding: options.encoding, maxBytes: MAX_SHEET_BYTES });
  const named = (header: string[]): string[] =>
    header.map((name, i) => {
      const usual =
        Object.hasOwn(OTHER_NAMES, name) && !header.includes(OTHER_NAMES[name]) ? OTHER_NAMES[name] : name;
      return name === "" || header.indexOf(name) < i ? `column ${i + 1}` : usual;
    });
  const found = findRecords(table, (header) =>
    ["question", "student", "mark"].every((name) => named(header).includes(name)),
  );
  if (!found) throw new UserError(`${file} needs a header with the columns question, student and mark.`);
  const columns = named(found.columns);
  const rows = found.records.map(({ row, cells: values }) => {
    const where = `${file}, row ${row + 1}`;
    const cells = straighten(Object.fromEntries(columns.map((name, i) => [name, values[i]])), where);
    return { cells, where, mark: parseNumber(cells.mark, where) };
  });
  const isNamed = (i: number): boolean => found.columns[i] !== "" && !EDITION.test(columns[i]);
  const used = columns.filter((name, i) => isNamed(i) || rows.some(({ cells }) => cells[name]));
  return {
    title: table.rows.slice(0, found.headerRow),
    columns: used,
    rows,
    separator: table.format.separator,
    edition: Math.max(0, ...columns.map((name) => Number(EDITION.exec(name)?.[1] ?? 0))),
  };
}

export const isFilled = ({ mark, cells }: Row): boolean =>
  mark !== undefined || Boolean(cells.comment || (cells.student && cells.rubric));

export function backUp(file: string): void {
  if (fs.existsSync(file)) writeAtomic(`${file}.bak`, fs.readFileSync(file));
}

/** Saves the sheet, in UTF-8 since answers may hold any sign. If `saved` says the same already, nothing is written. */
export function saveSheet(
  file: string,
  { title, columns, rows, separator, edition }: Sheet,
  saved?: Sheet,
): void {
  const essence = (all: Row[]): string =>
    JSON.stringify(all.map(({ cells }) => columns.map((name) => foldText(cells[name] ?? ""))).sort());
  if (saved && !saved.isBehind && essence(saved.rows) === essence(rows)) return;
  if (saved) backUp(file);
  const header = edition > 0 ? [...new Set([...columns, `edition ${edition}`])] : columns;
  const body = rows.map(({ cells, mark }) => header.map((name) => (name === "mark" ? mark : cells[name])));
  writeAtomic(file, formatTable([...title, header, ...body], { separator }));
}

type Cells = Record<string, string>;

const isNumber = (cell: string): boolean => /^'?[+-]?(\d+([.,]\d*)?|[.,]\d+)$/.test(foldText(cell));

/** The cells of a row, under the columns that they were meant for. Throws where that is in doubt. */
function straighten(cells: Cells, where: string): Cells {
  const { student, answer, "out of": outOf, mark, comment } = cells;
  // Our own rows have an answer id. In a sheet without that column, they can't be told from added ones.
  if (!student || cells["answer id"] !== "" || answer === undefined || outOf === undefined) return cells;
  const hasComment = outOf !== "" && !isNumber(outOf);
  const hasMark = isNumber(answer);
  if (!hasComment && (mark !== "" || !hasMark)) return cells;
  if (mark === "" && !comment && (hasMark || answer === "") && !isNumber(outOf))
    return { ...cells, answer: "", "out of": "", mark: answer, comment: outOf };
  throw new UserError(
    `${where} has "${answer.slice(0, 40)}" under answer and "${outOf.slice(0, 40)}" under "out of". ` +
      "Put the mark under mark and the comment under comment, in double quotes if it holds a separator.",
  );
}
