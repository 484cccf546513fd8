// grades.csv: a row for each student, with the totals first and then a column for each item.
import { DateTime } from "luxon";
import fs from "node:fs";
import { UserError } from "../../shared/errors";
import { type Cell, findRecords, readTable } from "../../shared/node/csv";
import { foldText } from "../../shared/text";
import { type FinalGrade, rounded, sumOf } from "../records/final-grade";

export const GRADES_FILE = "grades.csv";

const SUMMARY: Record<string, (grade: FinalGrade) => Cell> = {
  student: (grade) => grade.student,
  total: (grade) => grade.total,
  max_total: (grade) => grade.maxTotal,
  score: (grade) => grade.score,
  max_score: (grade) => grade.maxScore,
  written: (grade) => sumOf(grade.manual, (written) => written.score),
  unmarked: (grade) => grade.unmarked,
  model: (grade) => grade.model?.score,
  model_bleu: ({ model }) => (model?.bleu === undefined ? undefined : rounded(model.bleu)),
  days_late: (grade) => grade.daysLate,
  late_penalty: (grade) => grade.penalty,
  adjustment: (grade) => grade.adjustment,
  lms_id: (grade) => grade.lms?.id,
  notes: (grade) =>
    [grade.refused, ...grade.notes].filter(Boolean).join(" ").replace(/\s+/g, " ").slice(0, 2000),
};

/** After the items: where the grade came from. The next run tells by these why it has moved. */
const ORIGIN: Record<string, (grade: FinalGrade) => Cell> = {
  submission: (grade) => grade.submission,
  slip_days: (grade) => grade.slipDays,
  marked: (grade) => Object.keys(grade.marked).join(" "),
  fingerprint: (grade) => grade.fingerprint,
  version: ({ versions }) => versions.find(({ counts }) => counts)?.version,
};

/** The rows of the last run's table, by `foldText` of the student's name, with their cells by column. */
export type EarlierTable = Map<string, Record<string, string>>;

/** The table is only ever written by us, so one that can't be read must not stop the run that renews it. */
export function readEarlierTable(file: string): EarlierTable {
  try {
    const found = fs.existsSync(file)
      ? findRecords(readTable(file), (header) => header.includes("student"))
      : undefined;
    const rows = found?.records.map(({ cells }) =>
      Object.fromEntries(found.columns.map((name, i) => [name, cells[i]])),
    );
    return new Map(rows?.map((row) => [foldText(row.student), row]));
  } catch (error) {
    if (error instanceof UserError) return new Map();
    throw error;
  }
}

export function gradesTable(grades: FinalGrade[]): Cell[][] {
  const scores = grades.map(
    ({ tests, manual }) => new Map([...tests, ...manual].map(({ id, score }) => [id, score])),
  );
  const items = [...new Set(scores.flatMap((byItem) => [...byItem.keys()]))];
  const rows = grades.map((grade, i) => [
    ...Object.values(SUMMARY).map((cell) => cell(grade)),
    ...items.map((id) => scores[i].get(id)),
    ...Object.values(ORIGIN).map((cell) => cell(grade)),
  ]);
  return [[...Object.keys(SUMMARY), ...items, ...Object.keys(ORIGIN)], ...rows];
}

/** ledger.csv: every version of each student's work, with when it came on the course's clock, and which one counts. */
export function ledgerTable(grades: FinalGrade[], zone: string | null): Cell[][] {
  const onClock = (time: string): string => DateTime.fromISO(time, { zone: zone ?? "utc" }).toISO() ?? time;
  const rows = grades.flatMap(({ student, versions }) =>
    versions.map(({ handIn, version, time, timeFrom, daysLate, counts }) => [
      ...[student, handIn, version, time && onClock(time), timeFrom],
      ...[daysLate ?? "not known", counts ? "yes" : ""],
    ]),
  );
  return [["student", "handed in as", "version", "time", "time from", "days late", "counts"], ...rows];
}
