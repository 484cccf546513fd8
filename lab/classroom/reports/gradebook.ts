// Fills the totals into a gradebook that the instructor exported, ready to be imported again.
import { readBytes } from "../../shared/node/bytes";
import { decodeTable } from "../../shared/node/csv";
import { classMaximum, type FinalGrade, rounded } from "../records/final-grade";
import { type List, readList } from "../roster/list";
import { finderOf, someNames } from "../roster/person";
import { MATCHES_FILE } from "../roster/roster";
import { type CellEdit, editCells } from "./edit-cells";
import {
  type Choice,
  chooseColumn,
  isEmpty,
  isExcusal,
  OUR_COLUMN,
  pointsPossible,
  pointsRow,
} from "./gradebook-column";

const MAX_BYTES = 20e6;

export interface Gradebook {
  bytes: Buffer;
  list: List;
  /** The column to fill in, and its header. It lies past the last one if it must be added. */
  column: number;
  header: string;
  /** What the assignment is out of, if the gradebook says. */
  possible?: number;
}

/** The student of each row. */
type RowStudents = (string | undefined)[];
type Total = Pick<FinalGrade, "student" | "lms" | "total" | "maxTotal">;

export function readGradebook(file: string, choice: Choice, encoding?: string): Gradebook {
  const bytes = readBytes(file, MAX_BYTES);
  const list = readList(decodeTable(bytes, file, { encoding }));
  const column = chooseColumn(list, choice);
  const header = list.table.rows[list.headerRow][column] ?? OUR_COLUMN;
  return { bytes, list, column, header, possible: pointsPossible(list, column) };
}

/** The students whose cell in the column excuses them. */
export function excusedIn(
  { list, column }: Pick<Gradebook, "list" | "column">,
  students: RowStudents,
): string[] {
  return list.rows.flatMap(({ cells }, i) => (isExcusal(cells[column]) && students[i]) || []);
}

/** The header of a new column, and a cell in each row below it. */
function newColumn({ list, column }: Gradebook, maximum: number): CellEdit[] {
  const { table, headerRow } = list;
  const below = table.rows.flatMap((cells, row) => (row > headerRow && cells.length > 1 ? [row] : []));
  return [
    { row: headerRow, column, value: OUR_COLUMN },
    ...below.map((row) => ({ row, column, value: row === pointsRow(list)?.row ? maximum : "" })),
  ];
}

/** The filled gradebook, and lines that say what was done and who was left out. A cell that excuses is never replaced. */
export function fillGradebook(
  gradebook: Gradebook,
  students: RowStudents,
  totals: Total[],
): { bytes: Buffer; said: string[] } {
  const { bytes, list, column, header, possible } = gradebook;
  const maximum = classMaximum(totals);
  const scale = possible && maximum ? possible / maximum : 1;
  const byStudent = new Map(totals.map((one) => [one.student, one]));
  const filled = list.rows.flatMap((row, i) => {
    const grade = byStudent.get(students[i] ?? "");
    return grade && !isExcusal(row.cells[column]) ? { ...row, grade } : [];
  });
  const edits = filled.map(({ row, grade }) => ({ row, column, value: rounded(grade.total * scale) }));
  const isNew = column === list.columns.length;

  const replaced = filled.filter(({ cells }) => !isEmpty(cells[column])).length;
  const unmatched = totals.flatMap(({ student }) => (students.includes(student) ? [] : student));
  const renamed = filled.filter(
    ({ person, grade: { lms } }) =>
      lms?.system === "canvas" && lms.name && finderOf([person])({ name: lms.name }).people.length === 0,
  );
  // Namesakes' ids tell them apart.
  const left = list.rows.flatMap(({ row, person }, i) =>
    edits.some((edit) => edit.row === row)
      ? []
      : students[i]?.startsWith(person.name)
        ? students[i]
        : person.name,
  );
  const said = [
    `Gradebook: filled in ${edits.length} of ${list.rows.length} rows of ${isNew ? "a new column," : "the column"} "${header}".`,
    scale !== 1 && `Totals are scaled from ${maximum} points to the gradebook's ${possible}.`,
    !possible && `The file states no points possible, so the totals are out of ${maximum}.`,
    replaced > 0 && `${replaced} of those rows held a grade already, which the copy replaces.`,
    unmatched.length > 0 &&
      `Graded, but not matched to a row. In ${MATCHES_FILE}, give each the id that their row has:`,
    ...unmatched.map((student) => `  ${student}`),
    renamed.length > 0 &&
      `Matched by id to a row with another name: ${someNames(renamed.map(({ grade }) => grade.lms?.name ?? ""))}. ` +
        "If those are groups, give their members with --groups.",
    left.length > 0 && "Rows that have no grade or are excused, left as they were:",
    ...left.map((name) => `  ${name}`),
  ].filter((line) => line !== false);
  return {
    bytes: editCells(bytes, list.table, isNew ? [...newColumn(gradebook, maximum), ...edits] : edits),
    said,
  };
}

/** Why no gradebook can be written, if some grade rests on a time that is not known. */
export function missingTimes(grades: FinalGrade[]): string | undefined {
  const students = grades.flatMap(({ student, awaitsTime }) => (awaitsTime ? student : []));
  if (students.length === 0) return undefined;
  return (
    `Lateness costs points, and it is not known when the work of these students came: ${someNames(students)}. ` +
    "Give mtlab grade the times with --times FILE, or say with --no-times that there are none. ledger.csv shows " +
    "which versions lack one; with slip days, an earlier assignment's may."
  );
}
