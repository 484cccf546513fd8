// The term's totals: each assignment's percentage, weighted.
import { sum } from "d3-array";
import type { Cell } from "../../shared/node/csv";
import { foldText } from "../../shared/text";
import type { Course } from "../course/course-file";
import type { Graded } from "../marks/facts";
import { type FinalGrade, rounded, sumOf } from "../records/final-grade";
import type { EarlierTable } from "./grades-table";
import { type Move, numberIn } from "./trail";

export interface TermTotal {
  student: string;
  /** In percent. Undefined for a student who is excused from everything. */
  total?: number;
  /** By graded assignment, its percentage. */
  assignments: Record<string, number | "missing" | "excused">;
  slipDays: number;
  unmarked: number;
}

const percentOf = (grade?: FinalGrade): number =>
  grade?.maxTotal ? (100 * grade.total) / grade.maxTotal : 0;

export function totalOf(
  student: string,
  byAssignment: Map<string, Graded>,
  { assignments }: Course,
): TermTotal {
  const parts = assignments.flatMap(({ name, weight }) => {
    const graded = byAssignment.get(name);
    const grade = graded?.grades.find((one) => one.student === student);
    return graded ? { name, weight, grade, isExcused: graded.excused.has(student) } : [];
  });
  const counted = parts.filter(({ isExcused }) => !isExcused);
  const weights = sum(counted, ({ weight }) => weight);
  const shown = ({ grade, isExcused }: (typeof parts)[0]): TermTotal["assignments"][string] =>
    isExcused ? "excused" : grade ? rounded(percentOf(grade)) : "missing";
  return {
    student,
    total:
      weights > 0
        ? rounded(sum(counted, ({ grade, weight }) => percentOf(grade) * weight) / weights)
        : undefined,
    assignments: Object.fromEntries(parts.map((part) => [part.name, shown(part)])),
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
