// A spreadsheet saves its whole copy of marks.csv, and would undo what the marking page has saved since it was opened.
// So the page logs each edit, a header cell counts the edits that a sheet has, and a reader makes the others again.
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { readFormat } from "../../shared/formats";
import { MAX_FILE_BYTES } from "../../shared/node/bytes";
import { writeAtomic } from "../../shared/node/write";
import { withoutZeros } from "../roster/person";
import { keyOf, keyOfRow } from "./marks-merge";
import { MARK_COLUMNS, MARKS_FILE, readSheet, type Row, type Sheet } from "./marks-sheet";
import { verdictOf, withMark } from "./rubric";

const LOG_VERSION = 1;
const cellsSchema = z.record(z.string(), z.string());
const logSchema = z.object({
  version: z.literal(LOG_VERSION),
  /** The cells of one row. A row that is added has no `before`, and one that is deleted no `after`. */
  edits: z.array(z.object({ before: cellsSchema.optional(), after: cellsSchema.optional() })),
});
type Edit = z.infer<typeof logSchema>["edits"][number];

/** What can be edited apart from the rest of a row, and the cells that hold it. */
const FIELDS: { columns: string[]; valueOf(row?: Row): string }[] = [
  { columns: ["mark", "rubric", "marker", "note"], valueOf: verdictOf },
  { columns: ["comment"], valueOf: (row) => row?.cells.comment?.normalize().replace(/\s+/g, " ") ?? "" },
];

const LOGGED = ["question", "student", "answer id", ...FIELDS.flatMap(({ columns }) => columns)];

const logIn = (out: string): string => path.join(out, "page-edits.json");

function readEdits(out: string): Edit[] {
  const cure = `Delete it, and check that ${MARKS_FILE} has the latest marks`;
  const format = { version: LOG_VERSION, schema: logSchema, maxBytes: MAX_FILE_BYTES, cure };
  return fs.existsSync(logIn(out)) ? readFormat(logIn(out), format).edits : [];
}

function writeEdits(out: string, edits: Edit[]): void {
  writeAtomic(logIn(out), JSON.stringify({ version: LOG_VERSION, edits }));
}

/** Logs each row that differs between the two, and has `save` write the sheet of that edition. If it can't, none is logged. */
export function logEdits(
  out: string,
  before: Map<string, Row>,
  after: Map<string, Row>,
  save: (edition: number) => void,
): void {
  const cellsOf = (row?: Row): Edit["after"] =>
    row &&
    Object.fromEntries(
      LOGGED.map((name) => [name, name === "mark" ? String(row.mark ?? "") : (row.cells[name] ?? "")]),
    );
  const earlier = readEdits(out);
  const edits = [...earlier];
  for (const key of new Set([...before.keys(), ...after.keys()]))
    if (before.get(key) !== after.get(key))
      edits.push({ before: cellsOf(before.get(key)), after: cellsOf(after.get(key)) });
  writeEdits(out, edits);
  try {
    save(edits.length);
  } catch (error) {
    writeEdits(out, earlier);
    throw error;
  }
}

function rowOf(cells?: Row["cells"]): Row | undefined {
  return cells && { where: "the marking page", cells, mark: cells.mark ? Number(cells.mark) : undefined };
}

/** A field that the spreadsheet has changed too keeps the spreadsheet's value, and `report` hears of it. */
function redo(edit: Edit, row: Row | undefined, report: (line: string) => void): Row | undefined {
  const before = rowOf(edit.before);
  const after = rowOf(edit.after);
  let edited = row;
  for (const { columns, valueOf } of FIELDS) {
    if (valueOf(after) === valueOf(before) || valueOf(after) === valueOf(row)) continue;
    if (row && valueOf(row) !== valueOf(before)) {
      report(
        `${row.where} replaces "${valueOf(after)}", which the marking page had saved, with "${valueOf(row)}".`,
      );
      continue;
    }
    const cells = Object.fromEntries(
      [...columns, "answer id"].map((name) => [name, after?.cells[name] ?? ""]),
    );
    edited = edited ? withMark(edited, (columns.includes("mark") ? after : edited)?.mark, cells) : after;
  }
  if (after) return edited;
  return FIELDS.some(({ valueOf }) => valueOf(edited)) ? row : undefined;
}

/** The keys that a sheet may have for a logged row. A spreadsheet makes 7 of 007, and a typed row has no answer id. */
function keysFor(row: Row): string[] {
  const { student, question, "answer id": id } = row.cells;
  const names = student ? [student, withoutZeros(student)] : [];
  return [
    keyOfRow(row),
    ...[id, ""].flatMap((answerId) => names.map((name) => keyOf(name, question, answerId))),
  ];
}

/** The sheet of a grades folder, if it has one, with every edit that the marking page has made. */
export function savedSheet(out: string, encoding?: string): Sheet | undefined {
  const file = path.join(out, MARKS_FILE);
  const edits = readEdits(out);
  const isThere = fs.existsSync(file);
  if (!isThere && edits.length === 0) return undefined;
  const sheet: Sheet = isThere
    ? readSheet(file, { encoding })
    : { title: [], columns: MARK_COLUMNS, rows: [], separator: ",", edition: 0 };
  const rows: (Row | undefined)[] = [...sheet.rows];
  const places = new Map(sheet.rows.map((row, place) => [keyOfRow(row), place]));
  const conflicts: string[] = [];
  for (const edit of edits.slice(sheet.edition)) {
    const keys = keysFor(rowOf(edit.after ?? edit.before) as Row);
    const found = keys.find((key) => places.has(key)) ?? keys[0];
    const place = places.get(found) ?? rows.length;
    places.delete(found);
    places.set(keys[0], place);
    rows[place] = redo(edit, rows[place], (line) => conflicts.push(line));
  }
  const isBehind = sheet.edition !== edits.length;
  return {
    ...sheet,
    rows: rows.filter((row) => row !== undefined),
    edition: edits.length,
    isBehind,
    conflicts,
  };
}
