// The term's totals: the percentage of each assignment, quiz and exam, weighted.
import { sum } from "d3-array";
import type { Cell } from "../../shared/node/csv";
import { foldText } from "../../shared/text";
import type { Course } from "../course/course-file";
import type { Graded } from "../marks/facts";
import { type FinalGrade, rounded, sumOf } from "../records/final-grade";
import type { EarlierTable } from "./grades-table";
import type { Score, Scores } from "./scores";
import { type Move, numberIn } from "./trail";

export const NO_SCORE = "no score";

interface Part {
  name: string;
  weight: number;
  value: Score["value"] | typeof NO_SCORE;
  grade?: FinalGrade;
}

export interface TermTotal {
  student: string;
  /** In percent. Undefined for a student who is excused from everything, or who lacks a score that counts. */
  total?: number;
  /** By graded assignment or score, its percentage. */
  assignments: Record<string, Part["value"]>;
  slipDays: number;
  unmarked: number;
}

const percentOf = (grade: FinalGrade): number => (grade.maxTotal ? (100 * grade.total) / grade.maxTotal : 0);

export function totalOf(
  student: string,
  byAssignment: Map<string, Graded>,
  byName: Map<string, Scores>,
  course: Course,
): TermTotal {
  const assignments = course.assignments.flatMap(({ name, weight }): Part | [] => {
    const graded = byAssignment.get(name);
    if (!graded) return [];
    if (graded.excused.has(student)) return { name, weight, value: "excused" };
    const grade = graded.grades.find((one) => one.student === student);
    return { name, weight, value: grade ? percentOf(grade) : "missing", grade };
  });
  const scores = course.scores.flatMap(({ name, weight }): Part | [] => {
    const value = byName.get(name)?.get(student)?.value ?? NO_SCORE;
    return byName.has(name) ? { name, weight, value } : [];
  });
  const parts = [...assignments, ...scores];
  const counted = parts.filter(({ value }) => value !== "excused");
  const weights = sum(counted, ({ weight }) => weight);
  const earned = sum(counted, ({ value, weight }) => (typeof value === "number" ? value * weight : 0));
  const isKnown = counted.every(({ value, weight }) => value !== NO_SCORE || weight === 0);
  return {
    student,
    total: weights > 0 && isKnown ? rounded(earned / weights) : undefined,
    assignments: Object.fromEntries(
      parts.map(({ name, value }) => [name, typeof value === "number" ? rounded(value) : value]),
    ),
    slipDays: sumOf(counted, ({ grade }) => grade?.slipDays),
    unmarked: sumOf(counted, ({ grade }) => grade?.unmarked),
  };
}

export function termTable(totals: TermTotal[]): Cell[][] {
  const names = Object.keys(totals[0]?.assignments ?? {});
  const rows = totals.map((one) => [
    one.student,
    one.total,
    ...names.map((name) => one.assignments[name]),
    one.slipDays,
    one.unmarked,
  ]);
  return [["student", "total", ...names, "slip_days", "unmarked"], ...rows];
}

/** Whose total differs from that in the `earlier` term.csv, and by which assignments. */
export function termMoves(earlier: EarlierTable, totals: TermTotal[]): Move[] {
  const moves = totals.map(({ student, total, assignments }): Move => {
    const row = earlier.get(foldText(student));
    const parts = Object.entries(assignments).flatMap(([name, now]) => {
      const cell = row?.[foldText(name)];
      return (numberIn(cell) ?? cell) === now ? [] : `${name} ${cell ?? "–"} → ${now}`;
    });
    return [student, numberIn(row?.total), total, row ? parts.join(", ") || "other weights" : "first listed"];
  });
  const current = new Set(totals.map(({ student }) => foldText(student)));
  const gone = [...earlier].flatMap(([name, row]): Move[] =>
    current.has(name)
      ? []
      : [[row.student, numberIn(row.total), undefined, "no longer listed under this name"]],
  );
  return [...moves, ...gone].filter(([, from, to]) => from !== to);
}
