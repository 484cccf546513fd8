// Each student's grade for one assignment. It depends on the facts that it is given and on nothing else, and every
// sheet, page and gradebook shows what it returns.
import { group, max, min } from "d3-array";
import { catalogOf, type Course } from "../course/course-file";
import { asRecord, type HandIn } from "../ledger/ledger";
import type { Team } from "../ledger/teams";
import { awaitsTime, type Version, versionsOf, versionThatCounts } from "../ledger/versions";
import {
  ADJUSTMENT,
  DAYS_LATE,
  type FinalGrade,
  finalGrade,
  rounded,
  sumOf,
  type VersionLine,
} from "../records/final-grade";
import type { GradedSubmission } from "../records/record";
import type { Row } from "./marks-sheet";
import { belongsTo, daysGivenFor, itemOf, type MarkBook, markBook } from "./marks";

/** Students are named by their ids in the roster throughout. */
export interface Facts {
  course: Course;
  teams: Team[];
  /** What marks and sheets call each hand-in. */
  names: Map<HandIn, string>;
  /** Of marks.csv, each with the id of the answer that it is for. */
  rows: Row[];
  /** Deadlines, by student or by the name of a group. */
  extensions: { student: string; due: string }[];
  excused: Set<string>;
  /** Whether the instructor has said that the times which are not known can't be had. */
  noTimes: boolean;
  /** By student, the grades of each assignment that was due before this one. They have used up slip days. */
  earlier: Map<string, FinalGrade>[];
}

const EXCUSED = "You are excused from this assignment, so it is no part of your total for the term.";

interface TeamGrades {
  grades: FinalGrade[];
  /** The version that counts, before marks and lateness. */
  record: GradedSubmission;
}

function recordOf({ handIn, delivery, record, first }: Version): GradedSubmission {
  return { ...asRecord(handIn, delivery, record), submittedAt: first?.time };
}

/** What a version's code and model earn, less all that its lateness costs. */
function pointsOf({ score, model, penalty }: FinalGrade): number {
  return rounded(score + (model?.score ?? 0) - penalty);
}

function notesOnLapsed(rows: Row[], { record }: Version, course: Course): string[] {
  const overrides = rows.filter(
    (row) => record.tests.some(({ id }) => id === itemOf(row)) && row.mark !== undefined,
  );
  const counted = overrides.filter((row) => belongsTo(row, record, catalogOf(course))).map(itemOf);
  return [...new Set(overrides.map(itemOf))]
    .filter((item) => !counted.includes(item))
    .map(
      (item) => `The score that your instructor set for ${item} was for other code, and no longer counts.`,
    );
}

/** Written answers play no part in the choice of a version, so those that came later can be lost by it. */
function notesOnLaterText(versions: Version[], counted: Version): string[] {
  const { manual } = versions[versions.length - 1].record;
  const changed = manual.flatMap(({ id, answer }) =>
    answer.trim() && answer !== counted.record.manual.find((it) => it.id === id)?.answer ? id : [],
  );
  if (changed.length === 0) return [];
  return [`The last version does not count, and neither do its new answers to ${changed.join(", ")}.`];
}

/** A line for each version, however often it came. */
function linesOf(versions: Version[], counted: Version, noTimes: boolean): VersionLine[] {
  return [...group(versions, ({ delivery }) => delivery.work)].map(([version, same]) => ({
    handIn: (same.includes(counted) ? counted : same[0]).handIn.name,
    version,
    ...same[0].first,
    daysLate: same[0].isKnown || noTimes ? same[0].days : undefined,
    counts: same.includes(counted),
  }));
}

function teamGrades({ members, handIns }: Team, facts: Facts, book: MarkBook): TeamGrades {
  const { course, names, excused, earlier } = facts;
  const ids = members.map(({ id }) => id);
  const nameOf = (handIn: HandIn): string => names.get(handIn) as string;
  const shared = [...new Set(handIns.map(nameOf))];
  const everyone = [...new Set([...shared, ...ids])];
  const granted = facts.extensions.flatMap(({ student, due }) => (everyone.includes(student) ? due : []));
  const inMoodle = handIns.flatMap(({ extendedTo }) => (course.late.due && extendedTo) || []);
  // The class's deadline may have been moved past an extension.
  const due = course.late.due ? Date.parse(course.late.due) : -Infinity;
  const deadlines = [...granted, ...inMoodle].map(Date.parse).filter((deadline) => deadline > due);
  const extension = deadlines.length > 0 ? new Date(max(deadlines) as number).toISOString() : undefined;
  const terms = { course, extension, daysGiven: daysGivenFor.bind(null, book.rowsUnder(everyone)) };
  const versions = versionsOf(handIns, terms);
  const slipDaysOf = (id: string): number =>
    Math.max(0, course.late.slipDays - sumOf(earlier, (grades) => grades.get(id)?.slipDays));

  /** Marks under a hand-in's name are the whole team's, except one member's adjustment. */
  function rowsFor({ handIn }: Version, id?: string): Row[] {
    const own = id === undefined || shared.includes(id) ? [] : [id];
    const others = shared.filter((name) => name !== nameOf(handIn));
    const rows = book.rowsUnder([...others, nameOf(handIn), ...own]);
    const adjustments = book.rowsUnder([...shared.filter((name) => !ids.includes(name)), id ?? ""]);
    return [
      ...rows.filter((row) => itemOf(row) !== ADJUSTMENT),
      ...adjustments.filter((row) => itemOf(row) === ADJUSTMENT),
    ];
  }
  function gradeOf(version: Version, slipDaysLeft: number, id?: string): FinalGrade {
    const marks = book.marksFor(rowsFor(version, id), version.record);
    if (version.timeFrom !== DAYS_LATE) marks.delete(DAYS_LATE);
    const daysLate = excused.has(id ?? "") ? 0 : version.days;
    return finalGrade(recordOf(version), course, marks, { daysLate, slipDaysLeft });
  }

  const fewestSlipDays =
    min(
      ids.filter((id) => !excused.has(id)),
      slipDaysOf,
    ) ?? 0;
  const counted = versionThatCounts(versions, (version) => pointsOf(gradeOf(version, fewestSlipDays)));
  const submission = nameOf(counted.handIn);
  // What an earlier assignment has left of the slip days matters only to late work.
  const awaitsEarlier = (id: string): boolean =>
    versions.some(({ days }) => days > 0) && earlier.some((grades) => grades.get(id)?.awaitsTime);
  const grades = ids.map((id): FinalGrade => {
    const grade = gradeOf(counted, slipDaysOf(id), id);
    const isExcused = excused.has(id);
    return {
      ...grade,
      student: id,
      submission,
      lms: handIns.findLast((handIn) => nameOf(handIn) === id)?.lms,
      handIns: handIns.map(({ name }) => name),
      partners: ids.filter((other) => other !== id),
      notes: [
        ...(isExcused ? [EXCUSED] : []),
        ...notesOnLaterText(versions, counted),
        ...grade.notes,
        ...notesOnLapsed(rowsFor(counted, id), counted, course),
      ],
      versions: linesOf(versions, counted, facts.noTimes),
      awaitsTime: !isExcused && ((!facts.noTimes && awaitsTime(versions, terms)) || awaitsEarlier(id)),
      isExcused,
    };
  });
  return { grades, record: { ...recordOf(counted), student: submission } };
}

/** A grade for each student, and a record for each team. */
export function classGrades(facts: Facts): { grades: FinalGrade[]; records: GradedSubmission[] } {
  const book = markBook(facts.rows, catalogOf(facts.course));
  const teams = facts.teams.map((team) => teamGrades(team, facts, book));
  return { grades: teams.flatMap(({ grades }) => grades), records: teams.map(({ record }) => record) };
}
