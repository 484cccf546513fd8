// marks.csv: the class's written answers by question, with room for the instructor's marks and overrides.
// It is the only place where those are kept, so a regrade adds to it and never drops what was typed.
import type { GradedSubmission } from "../grade/result";
import { UserError } from "../io/errors";
import { sha256 } from "../io/hash";
import { foldText } from "../io/text";
import { ADJUSTMENT, DAYS_LATE, type Marks, MODEL } from "./final-grade";
import { isFilled, type Row, type Sheet } from "./marks-sheet";

const COLUMNS = ["question", "student", "answer", "out of", "mark", "comment", "note", "answer id"];
/** Excel's cells hold 32,767 characters. The student's feedback has the whole answer. */
const MAX_ANSWER = 30_000;
const CHANGED = "The answer changed after it was marked. Check the mark, then clear this note.";

/** Finds a student by a name that a spreadsheet may have changed, as it does to `007`. */
function studentFinder(records: GradedSubmission[]): (name: string) => GradedSubmission | undefined {
  const loosely = (name: string): string => foldText(name).replace(/^'?0*(?=\d+$)/, "");
  const exact = new Map(records.map((record) => [record.student, record]));
  const loose = new Map<string, GradedSubmission | undefined>();
  for (const record of records) {
    const key = loosely(record.student);
    loose.set(key, loose.has(key) ? undefined : record);
  }
  return (name) => exact.get(name) ?? loose.get(loosely(name));
}

/** The marks that an item can take. Undefined if the student has no such item. */
function rangeOf(record: GradedSubmission, item: string): [number, number] | undefined {
  if (item === ADJUSTMENT) return [-Infinity, Infinity];
  if (item === DAYS_LATE) return [0, Infinity];
  const part =
    item === MODEL
      ? record.model
      : [...record.tests, ...record.manual].find(({ id }) => foldText(id) === item);
  return part && [0, part.maxScore];
}

const keyOf = (student: string, item: string): string => JSON.stringify([student, foldText(item)]);

/** One row for each student and item. Within a sheet two marks must agree; between sheets the later wins. */
function mergeRows(sheets: Sheet[], find: ReturnType<typeof studentFinder>): Map<string, Row> {
  const merged = new Map<string, Row>();
  for (const sheet of sheets) {
    const marked = new Map<string, Row>();
    for (const row of sheet.rows) {
      const student = find(row.cells.student)?.student ?? row.cells.student;
      const key = keyOf(student, row.cells.question);
      const twin = marked.get(key);
      if (twin && row.mark !== undefined && twin.mark !== row.mark) {
        throw new UserError(
          `${twin.where} and ${row.where} give ${student} two marks for ${row.cells.question}. Keep one.`,
        );
      }
      if (row.mark !== undefined) marked.set(key, row);
      const earlier = merged.get(key);
      // An answer's id belongs to the mark that was given for it.
      const typed = Object.entries(row.cells).filter(
        ([name, text]) => text && (name !== "answer id" || row.mark !== undefined),
      );
      const cells = { ...earlier?.cells, ...Object.fromEntries(typed), student };
      merged.set(key, earlier && row.mark === undefined ? { ...earlier, cells } : { ...row, cells });
    }
  }
  return merged;
}

/** A student's text without what would make a reader take the whole sheet for damaged, such as a zero byte. */
function asCell(text: string): string {
  const shown =
    text.length > MAX_ANSWER ? `${text.slice(0, MAX_ANSWER)} … (the rest is in feedback.html)` : text;
  return shown.replace(/[^\P{Cc}\n\t]|[\p{Cs}\ufffd]/gu, " ");
}

/** Brings a question's row up to date with the student's answer, and flags a mark given for an older one. */
function answerRow(
  student: string,
  { id, answer, maxScore }: GradedSubmission["manual"][number],
  old?: Row,
): Row {
  // The letter stops a spreadsheet from taking the hash for a number.
  const answerId = `x${sha256(foldText(answer), 8)}`;
  const markedId = old?.mark === undefined ? undefined : old.cells["answer id"];
  const cells = {
    ...old?.cells,
    question: id,
    student,
    answer: asCell(answer),
    "out of": String(maxScore),
    "answer id": answerId,
    ...(markedId && markedId.toLowerCase() !== answerId ? { note: CHANGED } : {}),
  };
  return { where: "", ...old, cells };
}

export interface Marking {
  /** By student. */
  marks: Map<string, Marks>;
  /** The sheet as it should now be saved. */
  sheet: Sheet;
  warnings: string[];
}

/** Merges sheets with the graded records. `guide` gives the text that heads a question's answers. */
export function mergeMarks(
  sheets: Sheet[],
  records: GradedSubmission[],
  guide: (id: string) => string,
): Marking {
  const find = studentFinder(records);
  const old = mergeRows(sheets, find);
  const take = (key: string): Row | undefined => {
    const row = old.get(key);
    old.delete(key);
    return row;
  };
  const rows: Row[] = [];
  for (const id of new Set(records.flatMap(({ manual }) => manual.map((written) => written.id)))) {
    const heading = take(keyOf("", id));
    rows.push({
      where: "",
      ...heading,
      cells: { ...heading?.cells, question: id, student: "", answer: guide(id) },
    });
    for (const { student, manual } of records) {
      const written = manual.find((candidate) => candidate.id === id);
      if (written) rows.push(answerRow(student, written, take(keyOf(student, id))));
    }
  }
  const columns = [...new Set([...COLUMNS, ...sheets.flatMap((sheet) => sheet.columns)])];
  const hasOwnColumns = (row: Row): boolean => columns.slice(COLUMNS.length).some((name) => row.cells[name]);
  rows.push(...[...old.values()].filter((row) => isFilled(row) || hasOwnColumns(row)));

  const marks = new Map(records.map(({ student }): [string, Marks] => [student, new Map()]));
  const warnings: string[] = [];
  const faults: string[] = [];
  for (const { cells, mark, where } of rows.filter(isFilled)) {
    const [record, item] = [find(cells.student), foldText(cells.question ?? "")];
    const range = record && rangeOf(record, item);
    if (!record || !range) {
      const cause = record
        ? `"${item}" is not graded for ${record.student}`
        : `no submission is from "${cells.student}"`;
      warnings.push(`${where} is kept but not counted: ${cause}.`);
    } else if (mark !== undefined && (mark < range[0] || mark > range[1])) {
      const limit = mark < 0 ? "below 0" : `more than its ${range[1]} points`;
      faults.push(`${where}: the mark ${mark} for ${item} is ${limit}.`);
    } else {
      const id = [...record.tests, ...record.manual].find((part) => foldText(part.id) === item)?.id ?? item;
      marks.get(record.student)?.set(id, { mark, comment: cells.comment ?? "" });
      if (cells.note === CHANGED) warnings.push(`${record.student}, ${item}: ${CHANGED}`);
    }
  }
  if (faults.length > 0) {
    throw new UserError(
      `${faults.join("\n")}\nFor a bonus or a deduction, add a row whose question is "${ADJUSTMENT}".`,
    );
  }
  return { marks, sheet: { columns, rows, separator: sheets[0]?.separator ?? "," }, warnings };
}
