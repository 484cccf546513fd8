// From what the grader measured to what the student gets: the instructor's marks, then the late policy.
import type { Course } from "../course/course-file";
import { latePercent } from "../course/lateness";
import type { GradedSubmission } from "./record";

/** What the instructor entered for one question, exercise or other item. */
export interface Mark {
  mark?: number;
  comment: string;
  marker?: string;
  /** The items of the rubric that give the mark, each with its points. */
  ticked?: string[];
}

/** One student's marks, by item. */
export type Marks = Map<string, Mark>;

/** The items that can be marked besides exercises and written questions. */
export const MODEL = "model";
export const DAYS_LATE = "days-late";
export const ADJUSTMENT = "adjustment";

/** A record with marks and overrides applied. `score` and `maxScore` still cover only `tests`. */
export interface FinalGrade extends GradedSubmission {
  /** Exercises, written answers and the model, less the penalty, plus the adjustment. Never below 0. */
  total: number;
  maxTotal: number;
  /** The name of the submission, which in a group may not be the student's. */
  submission: string;
  /** The names in the ledger of all that the student and their group handed in. */
  handIns: string[];
  /** The others who get its grade. */
  partners: string[];
  /** By item that has a mark, who gave it, if that is known. */
  marked: Record<string, string>;
  /** By question, the items of its rubric that were ticked. */
  ticked: Record<string, string[]>;
  /** Whether the instructor has entered any mark or comment. */
  isAnnotated: boolean;
  daysLate: number;
  /** How many of those days cost nothing. */
  slipDays: number;
  /** The points that lateness cost. */
  penalty: number;
  /** Points that the instructor added or took away. */
  adjustment: number;
  /** How many written answers wait for a mark. They count as 0 until then. */
  unmarked: number;
  /** Every version that was handed in, the oldest first. */
  versions: VersionLine[];
  /** Whether the penalty rests on a time that nobody has given yet. No gradebook is written until they have. */
  awaitsTime: boolean;
  isExcused: boolean;
}

/** One line of the ledger, as people read it. */
export interface VersionLine {
  handIn: string;
  version: string;
  time?: string;
  timeFrom?: string;
  /** Undefined while it is not known. */
  daysLate?: number;
  counts: boolean;
}

/** To hundredths, which hides the noise of adding binary fractions. */
export const rounded = (value: number): number => Math.round(value * 100) / 100 || 0;

export function sumOf<T>(items: T[], value: (item: T) => number | undefined): number {
  return rounded(items.reduce((sum, item) => sum + (value(item) ?? 0), 0));
}

export const latePenalty = (days: number, earned: number, course: Course): number =>
  rounded((earned * latePercent(days, course)) / 100);

/** An override changes the points. The status and the diagnosis stay, since they say what the code did. */
function overridden<T extends { score: number; message: string }>(result: T, given?: Mark): T {
  const said = [
    result.message,
    given?.mark === undefined ? "" : "Your instructor set this score.",
    given?.comment ? `Comment: ${given.comment}` : "",
  ];
  return { ...result, score: given?.mark ?? result.score, message: said.filter(Boolean).join("\n") };
}

export function finalGrade(
  record: GradedSubmission,
  course: Course,
  marks: Marks = new Map(),
  { daysLate = 0, slipDaysLeft = 0 }: { daysLate?: number; slipDaysLeft?: number } = {},
): FinalGrade {
  const tests = record.tests.map((test) => overridden(test, marks.get(test.id)));
  const model = record.model && overridden(record.model, marks.get(MODEL));
  const manual = record.manual.map((written) => ({
    ...written,
    score: marks.get(written.id)?.mark ?? written.score ?? (written.answer.trim() ? undefined : 0),
    comment: marks.get(written.id)?.comment || written.comment,
  }));
  const remarks = [DAYS_LATE, ADJUSTMENT].flatMap((item) => marks.get(item)?.comment || []);
  const parts = [...tests, ...manual, ...(model ? [model] : [])];
  const earned = sumOf(parts, (part) => part.score);
  const slipDays = Math.min(Math.ceil(daysLate), slipDaysLeft);
  const penalty = latePenalty(Math.ceil(daysLate) - slipDays, earned, course);
  const given = [...marks].filter(([, { mark }]) => mark !== undefined);
  const adjustment = rounded(Math.max(penalty - earned, marks.get(ADJUSTMENT)?.mark ?? 0));
  return {
    ...record,
    score: sumOf(tests, (test) => test.score),
    tests,
    manual,
    model,
    notes: [...record.notes, ...remarks.map((remark) => `From your instructor: ${remark}`)],
    total: rounded(earned - penalty + adjustment),
    maxTotal: sumOf(parts, (part) => part.maxScore),
    submission: record.student,
    handIns: [record.student],
    partners: [],
    marked: Object.fromEntries(given.map(([item, { marker = "" }]) => [item, marker])),
    ticked: Object.fromEntries(
      given.flatMap(([item, { ticked = [] }]) => (ticked.length > 0 ? [[item, ticked]] : [])),
    ),
    isAnnotated: marks.size > 0,
    daysLate,
    slipDays,
    penalty,
    adjustment,
    unmarked: manual.filter((written) => written.score === undefined).length,
    versions: [],
    awaitsTime: false,
    isExcused: false,
  };
}

/** What most of the class could earn. Work from another release, or an edited one, may have another maximum. */
export function classMaximum(grades: Pick<FinalGrade, "total" | "maxTotal">[]): number {
  const scored = grades.filter((grade) => grade.total > 0);
  const counts = new Map<number, number>();
  for (const { maxTotal } of scored.length > 0 ? scored : grades) {
    counts.set(maxTotal, (counts.get(maxTotal) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}
