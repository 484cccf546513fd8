// marks.csv while it is being marked. A spreadsheet, `mtlab grade` or another marker may save it at any time.
import fs from "node:fs";
import path from "node:path";
import type { Catalog } from "../../classroom/course/catalog";
import { answerIdOf, withAnswerId } from "../../classroom/marks/answer-id";
import { itemOf, partOf } from "../../classroom/marks/marks";
import { keyOfRow, mergeRows } from "../../classroom/marks/marks-merge";
import { MARK_COLUMNS, MARKS_FILE, type Row, saveSheet, type Sheet } from "../../classroom/marks/marks-sheet";
import { logEdits, savedSheet } from "../../classroom/marks/page-log";
import { applyRubric } from "../../classroom/marks/rubric";
import type { GradedSubmission } from "../../classroom/records/record";
import { withoutZeros } from "../../classroom/roster/person";
import { UserError } from "../../shared/errors";
import { whileLocked } from "../../shared/node/lock";

/** By `keyOfRow`. */
export type Rows = Map<string, Row>;

export interface OpenSheet {
  /** The rows as they are on disk now. */
  read(): Rows;
  /** Lets `edit` change them, and saves them. */
  change(edit: (rows: Rows) => void): Promise<void>;
}

/** Differs whenever the file has been saved. */
export function stampOf(file: string): string {
  const stat = fs.statSync(file, { throwIfNoEntry: false });
  return `${stat?.ino} ${stat?.mtimeMs} ${stat?.size}`;
}

/** `records` gives the work that counts now. */
export function openSheet(
  out: string,
  records: () => GradedSubmission[],
  catalog: Catalog,
  encoding?: string,
): OpenSheet {
  const file = path.join(out, MARKS_FILE);
  let held: { stamp: string; sheet: Sheet; rows: Rows } | undefined;

  /** Each row with its student's own spelling, its answer's id, and the mark that its ticks come to. */
  function completed(sheet: Sheet): Rows {
    const byName = new Map(records().map((record) => [withoutZeros(record.student), record]));
    for (const record of records()) byName.set(record.student, record);
    const recordOf = ({ cells }: Row): GradedSubmission | undefined =>
      byName.get(cells.student) ?? byName.get(withoutZeros(cells.student));
    const bound = sheet.rows.map((row) => {
      const record = recordOf(row);
      const named = { ...row, cells: { ...row.cells, student: record?.student ?? row.cells.student } };
      return withAnswerId(named, (item) => record && answerIdOf(record, item, catalog));
    });
    const rows = applyRubric([...mergeRows([{ ...sheet, rows: bound }]).rows.values()], (row) => {
      const record = recordOf(row);
      return record && partOf(record, itemOf(row))?.maxScore;
    });
    return new Map(rows.map((row) => [keyOfRow(row), row]));
  }

  function current(): NonNullable<typeof held> {
    const stamp = stampOf(file);
    if (held?.stamp === stamp) return held;
    const sheet = fs.existsSync(file) && savedSheet(out, encoding);
    if (!sheet) throw new UserError(`${file} is gone. Put it back, or copy ${MARKS_FILE}.bak to that name.`);
    sheet.conflicts?.forEach((conflict) => console.error(conflict));
    return (held = { stamp, sheet, rows: completed(sheet) });
  }

  function save(edit: (rows: Rows) => void): void {
    const { sheet, rows } = current();
    const edited = new Map(rows);
    edit(edited);
    held = undefined;
    const columns = [...new Set([...sheet.columns, ...MARK_COLUMNS])];
    const next = completed({ ...sheet, rows: [...edited.values()] });
    logEdits(out, rows, edited, (edition) =>
      saveSheet(file, { ...sheet, columns, edition, rows: [...next.values()] }),
    );
    held = { stamp: stampOf(file), sheet, rows: next };
  }

  return { read: () => current().rows, change: (edit) => whileLocked(out, () => save(edit)) };
}
