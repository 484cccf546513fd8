// Takes in what the instructor has given, stores it in the roster, the ledger and marks.csv, and gives the grades.
import fs from "node:fs";
import path from "node:path";
import { whileLocked } from "../../shared/node/lock";
import type { Course } from "../course/course-file";
import { type HandIn, senderOf, writeHandIn } from "../ledger/ledger";
import { formTeams, matchHandIns } from "../ledger/teams";
import { stateTimes } from "../ledger/times";
import { attachWorksheet } from "../ledger/worksheet";
import { type Graded, gradeFolder, gradesBefore } from "../marks/facts";
import { MARKS_FILE, saveSheet } from "../marks/marks-sheet";
import { readSettings, rosterFolder, writeSettings } from "../records/grades-folder";
import { type Group, GROUPS_FILE, groupsThatHandedIn, savedGroups, saveGroups } from "../roster/groups-sheet";
import type { List } from "../roster/list";
import { matchList } from "../roster/match";
import { readRoster, saveRoster, waitingNames } from "../roster/roster";
import { excusedIn, type Gradebook } from "./gradebook";
import { type HandBackOptions, type Inputs, isSamePath, readInputs } from "./inputs";
import { type NamedScores, quizzesBeside } from "./quiz-report";

export interface Settled extends Graded {
  gradebook?: Gradebook;
  /** The student of each of the gradebook's rows, unless that row waits. */
  rowStudents: (string | undefined)[];
  quizzes: NamedScores[];
}

/** The groups of `--groups` or, if the folder has none yet, those of Moodle's worksheet that handed in as groups. */
function newGroups(out: string, ledger: HandIn[], { groups, worksheets }: Inputs): Group[] | undefined {
  if (groups || fs.existsSync(path.join(out, GROUPS_FILE))) return groups;
  const senders = ledger.map((handIn) => senderOf(handIn).name);
  return worksheets.map(({ table }) => groupsThatHandedIn(table, senders)).find((named) => named.length > 0);
}

/** Nothing is written unless all of it can be counted. */
function settleLocked(out: string, ledger: HandIn[], course: Course, options: HandBackOptions): Settled {
  const folder = rosterFolder(out, course.assignment);
  const roster = readRoster(folder, options.encoding);
  const inputs = readInputs(out, course, options);
  const { gradebook, saved } = inputs;
  const added = newGroups(out, ledger, inputs);
  const groups = added ?? savedGroups(out);
  const idsIn = ({ rows }: List, from: "roster" | "gradebook"): (string | undefined)[] =>
    matchList(
      roster,
      rows.map(({ person }) => person),
      from,
      course.assignment,
    ).map((student) => student?.id);

  for (const worksheet of inputs.worksheets) attachWorksheet(ledger, worksheet);
  if (inputs.roster) idsIn(inputs.roster, "roster");
  // The hand-ins come before an export, so that a new student's id is the name that their work bears.
  matchHandIns(roster, ledger, groups, course.assignment);
  for (const worksheet of inputs.worksheets) idsIn(worksheet, "gradebook");
  const rowStudents = gradebook ? idsIn(gradebook.list, "gradebook") : [];
  const before = gradesBefore(out, course, roster);
  stateTimes(inputs.times, roster, formTeams(roster, ledger, groups, course), course.assignment);

  const settings = {
    ...readSettings(out),
    ...(options.noTimes && { noTimes: true }),
    ...(gradebook && { gradebookColumn: gradebook.header, excused: excusedIn(gradebook, rowStudents) }),
  };
  const teams = formTeams(roster, ledger, groups, course);
  const sheets = saved ? [saved, ...inputs.marks] : inputs.marks;
  const replace = options.replaceMarks;
  const graded = gradeFolder({ ...settings, ...teams, out, course, sheets, replace }, roster, before.earlier);
  const beside = quizzesBeside(out, course, roster, options.encoding);

  saveRoster(folder, roster);
  for (const handIn of ledger) writeHandIn(out, handIn);
  if (added) saveGroups(out, added);
  writeSettings(out, settings);
  saveSheet(path.join(out, MARKS_FILE), graded.sheet, saved);
  const warnings = [
    ...graded.warnings,
    ...before.warnings,
    ...beside.warnings,
    ...waitingNames(roster, folder),
  ];
  return { ...graded, warnings, gradebook, rowStudents, quizzes: beside.quizzes };
}

/** A marking page may be saving marks, and another assignment's run the roster. */
export function settle(
  out: string,
  ledger: HandIn[],
  course: Course,
  options: HandBackOptions,
): Promise<Settled> {
  const folder = rosterFolder(out, course.assignment);
  const work = (): Settled => settleLocked(out, ledger, course, options);
  return whileLocked(folder, () => (isSamePath(folder, out) ? work() : whileLocked(out, work)));
}
