// Gathers the facts that grades rest on from a grades folder, and puts the roster's ids in place of every name.
import { max } from "d3-array";
import path from "node:path";
import { foldText } from "../../shared/text";
import { forAssignment, inOrderOfDeadline } from "../course/assignments";
import { catalogOf, type Course } from "../course/course-file";
import { type HandIn, MIGRATED, readLedger } from "../ledger/ledger";
import { formTeams, type Team, type Teams } from "../ledger/teams";
import { DAYS_LATE, type FinalGrade } from "../records/final-grade";
import { assignmentFolders, readSettings } from "../records/grades-folder";
import { type GradedSubmission, lastRecord } from "../records/record";
import { savedGroups } from "../roster/groups-sheet";
import { matchPeople } from "../roster/match";
import { someNames } from "../roster/person";
import { type Roster, studentWithId } from "../roster/roster";
import { answerIdOf, idOfText, withAnswerId } from "./answer-id";
import { classGrades, type Facts } from "./class-grades";
import { itemOf, partOf } from "./marks";
import { mergeRows } from "./marks-merge";
import { isFilled, type Row, type Sheet } from "./marks-sheet";
import { savedSheet } from "./page-log";
import { renewSheet } from "./renew-sheet";
import { applyRubric } from "./rubric";

export interface Folder extends Teams {
  out: string;
  course: Course;
  /** The folder's own sheet of marks, and then any that are to be merged into it. */
  sheets: Sheet[];
  /** Whether a later sheet wins a conflict. */
  replace?: boolean;
  /** What settings.json says, or what this run was told. */
  noTimes?: boolean;
  excused?: string[];
}

export interface Graded {
  grades: FinalGrade[];
  /** For each team, the version that counts. */
  records: GradedSubmission[];
  /** The sheet of marks as it should now be saved. */
  sheet: Sheet;
  excused: Set<string>;
  waiting: HandIn[];
  warnings: string[];
}

function teamsByName({ teams, names }: Teams): Map<string, Team> {
  const namesOf = ({ members, handIns }: Team): string[] => [
    ...members.map(({ id }) => id),
    ...handIns.map((handIn) => names.get(handIn) as string),
  ];
  return new Map(teams.flatMap((team) => namesOf(team).map((name) => [name, team] as const)));
}

/** Gives a function from a typed name to a student's id or a group's name. A name that waits stays as it is. */
function resolveNames(typed: string[], roster: Roster, { names }: Teams): (name: string) => string {
  const ofHandIns = new Map([...names].map(([{ name }, used]) => [foldText(name), used]));
  const direct = (name: string): string | undefined =>
    studentWithId(roster, name)?.id ?? ofHandIns.get(foldText(name));
  // One at a time, since these are no rows of a list: an extension may have a student's login, and a mark their name.
  const resolve = (name: string): string =>
    name && (direct(name) ?? matchPeople(roster, [{ name }])[0]?.id ?? name);
  const resolved = new Map([...new Set(typed)].map((name) => [name, resolve(name)]));
  return (name) => resolved.get(name) ?? ((name && direct(name)) || name);
}

/**
 * Gives every row its student's id and its answer's. A row that was typed without one is for what its student was
 * last handed back, since that is what the marker saw, and a number of days is for the last delivery.
 */
function bindSheets(folder: Folder, nameOf: (typed: string) => string, facts: Facts): Sheet[] {
  const teamOf = teamsByName(folder);
  let unmarked: FinalGrade[] | undefined;
  function idFor(name: string, item: string): string | undefined {
    const { handIns = [], members = [] } = teamOf.get(name) ?? {};
    const latest = handIns.findLast(
      ({ collectedAt }) => collectedAt === max(handIns, (it) => it.collectedAt),
    );
    if (item === DAYS_LATE) return latest && idOfText(latest.deliveries[latest.deliveries.length - 1].files);
    const places = handIns.flatMap((handIn) => [folder.names.get(handIn) as string, handIn.name]);
    const shown = places.map((place) => lastRecord(folder.out, place)).find(Boolean);
    const counted = (): FinalGrade | undefined =>
      (unmarked ??= classGrades(facts).grades).find(({ student }) => student === members[0]?.id);
    const idIn = (record: GradedSubmission | undefined = counted()): string | undefined =>
      record && answerIdOf(record, item, catalogOf(folder.course));
    return idIn(shown) ?? idIn();
  }
  // A sheet that is merged at every run keeps meaning what it meant the first time.
  const verdictOf = (row: Row): string =>
    JSON.stringify([nameOf(row.cells.student), itemOf(row), row.mark, row.cells.comment || ""]);
  const merged = new Map(
    folder.sheets[0]?.rows.filter(isFilled).map((row) => [verdictOf(row), row.cells["answer id"]]),
  );
  return folder.sheets.map((sheet, place) => ({
    ...sheet,
    rows: sheet.rows.map((row) => {
      const student = nameOf(row.cells.student);
      const named = { ...row, cells: { ...row.cells, student } };
      return withAnswerId(named, (item) => (place > 0 && merged.get(verdictOf(row))) || idFor(student, item));
    }),
  }));
}

/** A record of version 1 has only the time of the last commit, which may have had nothing to do with this work. */
function lateByLastCommit(grades: FinalGrade[]): string[] {
  const late = grades.filter(
    ({ daysLate, versions }) =>
      daysLate > 0 && versions.some((it) => it.counts && it.version === MIGRATED && it.timeFrom === "git"),
  );
  const names = someNames(late.map(({ student }) => student));
  return late.length > 0
    ? [
        `Late by their last commit alone: ${names}. Grade their repositories again, so that the history is read.`,
      ]
    : [];
}

/** `earlier` has the grades of the assignments that were due before this one. */
export function gradeFolder(folder: Folder, roster: Roster, earlier: Graded[]): Graded {
  const { course, teams, names, waiting } = folder;
  const extensions = course.extensions.filter(({ assignment }) => assignment === course.assignment);
  const excused = course.excused.flatMap(({ student, assignment }) =>
    assignment === course.assignment ? student : [],
  );
  const marked = folder.sheets.flatMap(({ rows }) => rows.filter(isFilled).map(({ cells }) => cells.student));
  const typed = [
    ...extensions.map(({ student }) => student),
    ...excused,
    ...(folder.excused ?? []),
    ...marked,
  ];
  const nameOf = resolveNames(typed, roster, folder);
  const teamOf = teamsByName(folder);
  const membersOf = (name: string): string[] =>
    studentWithId(roster, name) ? [name] : (teamOf.get(name)?.members.map(({ id }) => id) ?? []);
  const facts: Facts = {
    course,
    teams,
    names,
    rows: [],
    extensions: extensions.map(({ student, due }) => ({ student: nameOf(student), due })),
    excused: new Set([...excused, ...(folder.excused ?? [])].map(nameOf).flatMap(membersOf)),
    noTimes: folder.noTimes === true,
    earlier: earlier.map(({ grades }) => new Map(grades.map((grade) => [grade.student, grade]))),
  };
  const merged = mergeRows(bindSheets(folder, nameOf, facts), folder.replace);
  const rows = applyRubric([...merged.rows.values()], (row) => {
    const versions = teamOf
      .get(row.cells.student)
      ?.handIns.flatMap((handIn) => Object.values(handIn.records));
    return max(versions ?? [], (record) => partOf(record, itemOf(row))?.maxScore);
  });
  const { grades, records } = classGrades({ ...facts, rows });
  const byStudent = new Map(grades.map((grade) => [grade.student, grade]));
  const recordOf = (name: string): FinalGrade | undefined =>
    byStudent.get(teamOf.get(name)?.members[0].id ?? "");
  const { sheet, warnings } = renewSheet(folder.sheets, rows, grades, recordOf, catalogOf(course));
  return {
    grades,
    records,
    sheet,
    excused: facts.excused,
    waiting,
    warnings: [...folder.warnings, ...merged.warnings, ...warnings, ...lateByLastCommit(grades)],
  };
}

/** By assignment, the grades in each of `folders`. Slip days are spent in the order of the deadlines. */
export function termGrades(folders: Map<string, string>, whole: Course, roster: Roster): Map<string, Graded> {
  const all = new Map<string, Graded>();
  for (const { name } of inOrderOfDeadline(whole)) {
    const out = folders.get(name);
    if (out === undefined) continue;
    const course = forAssignment(whole, name);
    const teams = formTeams(roster, readLedger(out), savedGroups(out), course);
    const sheets = [savedSheet(out) ?? []].flat();
    const earlier = whole.late.slipDays > 0 ? [...all.values()] : [];
    all.set(name, gradeFolder({ ...readSettings(out), ...teams, out, course, sheets }, roster, earlier));
  }
  return all;
}

/** The grades of the earlier assignments, from the folders beside `out`, if slip days make them matter. */
export function gradesBefore(
  out: string,
  course: Course,
  roster: Roster,
): { earlier: Graded[]; warnings: string[] } {
  const names = inOrderOfDeadline(course).map(({ name }) => name);
  const before =
    course.assignment && course.late.slipDays > 0 ? names.slice(0, names.indexOf(course.assignment)) : [];
  const found = assignmentFolders(before.length > 0 ? [path.dirname(path.resolve(out))] : [], before);
  return {
    earlier: [...termGrades(found, course, roster).values()],
    warnings: before
      .filter((name) => !found.has(name))
      .map(
        (name) =>
          `No folder beside ${out} holds the grades of "${name}", so no slip days count as spent on it.`,
      ),
  };
}
