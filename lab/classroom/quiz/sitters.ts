// Who sits a quiz, and which of their work counts. It reads a grades folder, and changes nothing there.
import fs from "node:fs";
import path from "node:path";
import { UsageError, UserError } from "../../shared/errors";
import { say } from "../../shared/terminal";
import { forAssignment } from "../course/assignments";
import { type Course, findCourseFile, loadCourseFile } from "../course/course-file";
import { type HandIn, readLedger, versionFile } from "../ledger/ledger";
import { formTeams } from "../ledger/teams";
import { gradeFolder, gradesBefore } from "../marks/facts";
import { savedSheet } from "../marks/page-log";
import { assignmentFolders, readSettings, rosterFolder } from "../records/grades-folder";
import { GRADES_FILE } from "../reports/grades-table";
import { savedGroups } from "../roster/groups-sheet";
import { byName, someNames } from "../roster/person";
import { isListed, readRoster, type Roster, waitingNames } from "../roster/roster";
import type { Sitter } from "./make-sheet";

export interface CourseOptions {
  course?: string;
  assignment?: string;
  encoding?: string;
}

export interface GradedClass {
  folder: string;
  course: Course;
  roster: Roster;
  ledger: HandIn[];
  sitters: (Sitter & { name: string; work?: string })[];
}

/** The folder itself or, in a term's folder, that of the assignment which is meant. */
function gradesFolder(given: string, assignment?: string): string {
  if (fs.existsSync(path.join(given, GRADES_FILE))) return given;
  const inside = [
    ...assignmentFolders([given], assignment === undefined ? undefined : [assignment]).values(),
  ];
  if (inside.length === 1) return inside[0];
  if (inside.length > 1) throw new UsageError(`A quiz is on one assignment. Name ${inside.join(" or ")}.`);
  throw new UserError(`${given} holds no such grades. Name a folder that mtlab grade has written.`);
}

/** The deadlines decide what a sheet may show, so the course file that the folder was graded with must be there. */
export function courseOfGrades(given: string, options: CourseOptions): Course {
  const folder = gradesFolder(given, options.assignment);
  const { courseFile, assignment } = readSettings(folder) ?? {};
  const file = findCourseFile(
    options.course ?? (courseFile && fs.existsSync(courseFile) ? courseFile : undefined),
  );
  if (courseFile && !file)
    throw new UserError(
      `${folder} was graded with ${courseFile}, which is gone. Name the course file with --course.`,
    );
  if (options.assignment !== undefined && options.assignment !== assignment)
    throw new UsageError(`${folder} does not hold the assignment "${options.assignment}".`);
  const whole = loadCourseFile(file, options.encoding);
  if (assignment === undefined && whole.assignments.length > 0)
    throw new UserError(
      `${folder} was graded without --assignment, and ${file} lists some. Grade it again with one.`,
    );
  return assignment === undefined ? whole : forAssignment(whole, assignment);
}

export function readClass(given: string, options: CourseOptions): GradedClass {
  const folder = gradesFolder(given, options.assignment);
  const ledger = readLedger(folder);
  const isStored = ({ name, deliveries }: HandIn): boolean =>
    deliveries.some(({ work }) => fs.existsSync(versionFile(folder, name, work)));
  if (!ledger.some(isStored))
    throw new UserError(
      `${folder} holds no notebooks, since an earlier release of mtlab graded it. ` +
        `Run mtlab grade on the submissions again with --out "${folder}". Your marks stay as they are.`,
    );
  const course = courseOfGrades(folder, options);
  const home = rosterFolder(folder, course.assignment);
  const roster = readRoster(home, options.encoding);
  const teams = formTeams(roster, ledger, savedGroups(folder), course);
  const sheets = [savedSheet(folder, options.encoding) ?? []].flat();
  const { grades, excused } = gradeFolder(
    { ...readSettings(folder), ...teams, out: folder, course, sheets },
    roster,
    gradesBefore(folder, course, roster).earlier,
  );

  const lost: string[] = [];
  const sitters = roster.students.flatMap((student): GradedClass["sitters"] => {
    const grade = grades.find((it) => it.student === student.id);
    if (excused.has(student.id) || !(grade || isListed(student))) return [];
    const person = { student: student.id, name: student.name, passed: [], attempt: 0 };
    const counted = grade?.versions.find(({ counts }) => counts);
    if (!counted) return [person];
    const { handIn, version: work } = counted;
    const snapshot = versionFile(folder, handIn, work);
    if (!fs.existsSync(snapshot)) return (lost.push(student.id), [person]);
    const tests = ledger.find(({ name }) => name === handIn)?.records[work].tests ?? [];
    return [
      {
        ...person,
        work,
        snapshot,
        passed: tests.flatMap(({ id, status }) => (status === "passed" ? id : [])),
      },
    ];
  });
  if (lost.length > 0)
    say(
      `The notebooks of the version that counts are not stored for ${someNames(lost)}. Grade that work again.`,
    );
  if (excused.size > 0) say(`Excused from the assignment, and given no sheet: ${someNames([...excused])}.`);
  waitingNames(roster, home).forEach(say);
  return {
    folder,
    course,
    roster,
    ledger,
    sitters: sitters.sort((a, b) => byName(a.student, b.student)),
  };
}
