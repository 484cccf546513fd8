// marks.csv: the class's written answers by question, with room for the instructor's marks and overrides.
// It is the only place where those are kept, so a regrade adds to it and never drops what was typed.
import { foldText } from "../../shared/text";
import type { Catalog } from "../course/catalog";
import { ADJUSTMENT, DAYS_LATE, type FinalGrade } from "../records/final-grade";
import type { WrittenAnswer } from "../records/record";
import { idOfText } from "./answer-id";
import { guideCell, HEADING } from "./guide";
import { belongsTo, checkRanges, itemOf, partOf } from "./marks";
import { keyOf, keyOfRow } from "./marks-merge";
import { isFilled, MARK_COLUMNS, type Row, type Sheet } from "./marks-sheet";
import { isRubricItem } from "./rubric";

/** Excel's cells hold 32,767 characters. The student's feedback has the whole answer. */
const MAX_ANSWER = 30_000;
const LAPSED = "This was given for another version of the answer, so it does not count.";
/** Sheets of the second release have this note where a mark was moved to a new answer. */
export const CHANGED = "The answer changed after it was marked. Check the mark, then clear this note.";

/** A student's text without what would make a reader take the whole sheet for damaged, such as a zero byte. */
function asCell(text: string): string {
  const shown =
    text.length > MAX_ANSWER ? `${text.slice(0, MAX_ANSWER)} … (the rest is in feedback.html)` : text;
  return shown.replace(/[^\P{Cc}\n\t]|[\p{Cs}\ufffd]/gu, " ");
}

function answerRow(student: string, { id, answer, maxScore }: WrittenAnswer, old?: Row): Row {
  const ours = {
    question: id,
    student,
    answer: asCell(answer),
    "out of": String(maxScore),
    "answer id": idOfText(answer),
  };
  return { where: "", ...old, cells: { ...old?.cells, ...ours } };
}

/** Whether a cell that we fill in was typed over. A code page may have changed any sign that isn't ASCII. */
function isTypedOver({ cells: old }: Row, { cells }: Row): boolean {
  const plain = (text: string): string => text.replace(/[^a-z\d]/gi, "").toLowerCase();
  const outOf = parseFloat(old["out of"]?.replace(",", "."));
  return (
    (Boolean(old["out of"]) && outOf !== Number(cells["out of"])) ||
    (Boolean(old.answer) && plain(old.answer) !== plain(cells.answer))
  );
}

/** Whether a row holds only what we wrote, so that it can go when its question or student does. */
function isOnlyOurs({ cells }: Row): boolean {
  const isOurs = cells.student ? Boolean(cells["answer id"]) : cells.answer?.startsWith(HEADING);
  const ours = ["question", "student", "answer", "out of", "answer id"];
  return isOurs && Object.entries(cells).every(([name, text]) => !text || ours.includes(name));
}

/** Each question's heading, rubric and answers, which are taken out of `old`, and then whatever else was typed. */
function arrange(old: Map<string, Row>, grades: FinalGrade[], catalog: Catalog, warnings: string[]): Row[] {
  const submissions = new Map(grades.map(({ submission, manual }) => [submission, manual]));
  const take = (key: string): Row | undefined => {
    const row = old.get(key);
    old.delete(key);
    return row;
  };
  const items = [...old].filter(([, row]) => isRubricItem(row));
  const rows: Row[] = [];
  const typedOver: string[] = [];
  for (const id of new Set(grades.flatMap(({ manual }) => manual.map((written) => written.id)))) {
    const heading = take(keyOf("", id));
    rows.push({
      where: "",
      ...heading,
      cells: { ...heading?.cells, question: id, student: "", answer: guideCell(catalog, id) },
    });
    for (const [key, item] of items) if (foldText(item.cells.question) === id) rows.push(take(key) as Row);
    for (const [student, manual] of submissions) {
      const written = manual.find((candidate) => candidate.id === id);
      if (!written) continue;
      const earlier = take(keyOf(student, id, idOfText(written.answer)));
      const row = answerRow(student, written, earlier);
      if (earlier && isTypedOver(earlier, row)) typedOver.push(earlier.where);
      rows.push(row);
    }
  }
  if (typedOver.length > 0) {
    warnings.push(
      `Rows whose answer or "out of" differed from ours, and was renewed: ${typedOver.length}, such as ` +
        `${typedOver[0]}. A mark goes under mark, and points in the course file. The earlier sheet is marks.csv.bak.`,
    );
  }
  for (const row of [...old.values()].filter((one) => !isOnlyOurs(one))) {
    rows.push(row);
    if (!isFilled(row) && row.cells.question && !row.cells["answer id"])
      warnings.push(`${row.where} is kept but not counted: it has nothing under mark.`);
  }
  return rows;
}

function withNote(row: Row, isLapsed: boolean): Row {
  const own = row.cells.note?.replace(LAPSED, "").trim() ?? "";
  return { ...row, cells: { ...row.cells, note: isLapsed ? `${LAPSED} ${own}`.trim() : own } };
}

/** Why a row has no part in its student's grade. */
function whyNotCounted(row: Row, grade?: FinalGrade): string | undefined {
  const item = itemOf(row);
  if (!grade) return `no submission is from "${row.cells.student}"`;
  if (![ADJUSTMENT, DAYS_LATE].includes(item) && !partOf(grade, item))
    return `"${item}" is not graded for ${row.cells.student}`;
}

/**
 * The sheet for these grades, with all that `rows` say. `gradeOf` finds the grade of a row's student or group.
 * Throws if a mark is out of range.
 */
export function renewSheet(
  sheets: Sheet[],
  typed: Row[],
  grades: FinalGrade[],
  gradeOf: (name: string) => FinalGrade | undefined,
  catalog: Catalog,
): { sheet: Sheet; warnings: string[] } {
  const warnings = sheets.flatMap(({ conflicts = [] }) => conflicts);
  const counted: Parameters<typeof checkRanges>[0] = [];
  const noted = typed.map((row) => {
    const { student, note } = row.cells;
    const record = gradeOf(student);
    const cause = isFilled(row) && !isRubricItem(row) && whyNotCounted(row, record);
    if (cause) warnings.push(`${row.where} is kept but not counted: ${cause}.`);
    if (!record || cause) return row;
    const isLapsed = isFilled(row) && itemOf(row) !== DAYS_LATE && !belongsTo(row, record, catalog);
    if (!isLapsed) counted.push({ row, record });
    if (isLapsed && !note?.includes(LAPSED))
      warnings.push(
        `${student}, ${itemOf(row)}: the answer changed after it was marked, so that mark no longer counts.`,
      );
    if (!isLapsed && note?.includes(CHANGED)) warnings.push(`${student}, ${itemOf(row)}: ${CHANGED}`);
    return withNote(row, isLapsed);
  });
  checkRanges(counted);
  const rows = arrange(new Map(noted.map((row) => [keyOfRow(row), row])), grades, catalog, warnings);
  const columns = [...new Set([...MARK_COLUMNS, ...sheets.flatMap((sheet) => sheet.columns)])];
  const { title = [], separator = ",", edition = 0 } = sheets.at(0) ?? {};
  return { sheet: { title, columns, rows, separator, edition }, warnings };
}
