// Which rows of marks.csv count for one student and one version of their work.
import { group } from "d3-array";
import { UserError } from "../../shared/errors";
import { foldText } from "../../shared/text";
import type { Catalog } from "../course/catalog";
import type { Delivery } from "../ledger/ledger";
import { ADJUSTMENT, DAYS_LATE, type Mark, type Marks, MODEL } from "../records/final-grade";
import type { Measured } from "../records/record";
import { answerIdOf, idOfText } from "./answer-id";
import { isFilled, type Row } from "./marks-sheet";
import { describeItem, rubricsIn, tickedItems } from "./rubric";

export const itemOf = ({ cells }: Row): string => foldText(cells.question);

/** An exercise, a written answer or the model. */
export function partOf(record: Measured, item: string): { id?: string; maxScore: number } | undefined {
  return item === MODEL
    ? record.model
    : [...record.tests, ...record.manual].find(({ id }) => foldText(id) === item);
}

export interface MarkBook {
  /** The filled rows under these names. Where two are for the same item, the later one counts. */
  rowsUnder(names: string[]): Row[];
  /** The marks that those of `rows` give which belong to the answers of `record`. */
  marksFor(rows: Row[], record: Measured): Marks;
}

export function belongsTo(row: Row, record: Measured, catalog: Catalog): boolean {
  return itemOf(row) === ADJUSTMENT || row.cells["answer id"] === answerIdOf(record, itemOf(row), catalog);
}

export function daysGivenFor(rows: Row[], { files }: Delivery): number | undefined {
  const given = rows.filter((row) => itemOf(row) === DAYS_LATE && row.mark !== undefined);
  return given.findLast(({ cells }) => cells["answer id"] === idOfText(files))?.mark;
}

export function markBook(all: Row[], catalog: Catalog): MarkBook {
  const rubrics = rubricsIn(all);
  const byName = group(all.filter(isFilled), ({ cells }) => cells.student);
  function markOf(row: Row): Mark {
    const ticked = tickedItems(row, rubrics).map(describeItem);
    const comment = [...ticked, row.cells.comment].filter(Boolean).join("\n");
    return { mark: row.mark, comment, marker: row.cells.marker, ticked };
  }
  return {
    rowsUnder: (names) => names.flatMap((name) => byName.get(name) ?? []),
    marksFor(rows, record) {
      const counted = rows.filter((row) => itemOf(row) === DAYS_LATE || belongsTo(row, record, catalog));
      return new Map(counted.map((row) => [partOf(record, itemOf(row))?.id ?? itemOf(row), markOf(row)]));
    },
  };
}

/** Throws if a mark that counts is out of range. */
export function checkRanges(counted: { row: Row; record: Measured }[]): void {
  const faults = counted.flatMap(({ row, record }) => {
    const { mark = 0, where } = row;
    const item = itemOf(row);
    const most = partOf(record, item)?.maxScore ?? Infinity;
    if (item === ADJUSTMENT || (mark >= 0 && mark <= most)) return [];
    return `${where}: the mark ${mark} for ${item} is ${mark < 0 ? "below 0" : `more than its ${most} points`}.`;
  });
  if (faults.length === 0) return;
  throw new UserError(
    `${faults.join("\n")}\nFor a bonus or a deduction, add a row whose question is "${ADJUSTMENT}".`,
  );
}
