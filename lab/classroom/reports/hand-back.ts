// Writes everything that a grading run hands back. It is all made from the ledger, the roster, the course file and
// marks.csv, so new marks or another late policy need no code to be run again.
import { group } from "d3-array";
import fs from "node:fs";
import path from "node:path";
import { host } from "../../shared/host";
import { formatJson } from "../../shared/json";
import { formatTable } from "../../shared/node/csv";
import { remove, writeAtomic } from "../../shared/node/write";
import { say } from "../../shared/terminal";
import { catalogOf, type Course } from "../course/course-file";
import type { HandIn } from "../ledger/ledger";
import { ABSENT } from "../ledger/versions";
import { MARKS_FILE } from "../marks/marks-sheet";
import { classMaximum, type FinalGrade, finalGrade, MODEL, sumOf } from "../records/final-grade";
import { type GradedSubmission, studentFolder, studentPath, writeRecord } from "../records/record";
import { someNames } from "../roster/person";
import { feedbackPage } from "./feedback";
import { fillGradebook, missingTimes } from "./gradebook";
import { GRADES_FILE, gradesTable, ledgerTable, readEarlierTable } from "./grades-table";
import { gradescopeResults } from "./gradescope-results";
import { checkInputs, type HandBackOptions } from "./inputs";
import { settle, type Settled } from "./settle";
import { writeSimilarity } from "./similarity-page";
import { keepTrail, movesOf } from "./trail";

const GRADEBOOK = "gradebook.csv";
const LEDGER_TABLE = "ledger.csv";

const namesOf = (grades: FinalGrade[]): string => someNames(grades.map(({ student }) => student));

function writeGrade(out: string, grade: FinalGrade, course: Course): void {
  writeAtomic(studentPath(out, grade.student, "results.json"), formatJson(gradescopeResults(grade)));
  writeAtomic(studentPath(out, grade.student, "feedback.html"), feedbackPage(grade, course));
}

/** Writes one student's files while grading goes on, unless that would replace some that have marks in them. */
export function writeStudent(out: string, record: GradedSubmission, course: Course): void {
  if (!fs.existsSync(path.join(out, GRADES_FILE))) writeGrade(out, finalGrade(record, course), course);
}

/** Removes these files from the folder of everyone who is not among `names`. */
function removeOthers(out: string, names: string[], files: string[]): void {
  const kept = new Set(names.map((name) => studentFolder(name).toLowerCase()));
  for (const folder of host.list(path.join(out, "students")))
    if (!kept.has(folder.toLowerCase()) && !folder.startsWith("."))
      for (const file of files) remove(path.join(out, "students", folder, file));
}

/** Writes each student's files, and for each submission the record that counts, which markers will see. */
function writeStudents(out: string, { grades, records }: Settled, course: Course): void {
  for (const record of records) writeRecord(out, record);
  for (const grade of grades) writeGrade(out, grade, course);
  removeOthers(
    out,
    records.map(({ student }) => student),
    ["record.json"],
  );
  removeOthers(
    out,
    grades.map(({ student }) => student),
    ["results.json", "feedback.html"],
  );
}

/** Reads the instructor's files, so that a fault in one shows before an evening's grading and not after. */
export function checkHandBack(out: string, course: Course, options: HandBackOptions): void {
  const written = [GRADES_FILE, LEDGER_TABLE, MARKS_FILE, `${MARKS_FILE}.bak`, GRADEBOOK, "similarity.csv"];
  checkInputs(out, course, options, written);
}

function warningsAbout(
  grades: FinalGrade[],
  out: string,
  { gradebook, gradebookColumn }: HandBackOptions,
): string[] {
  const maximum = classMaximum(grades);
  const others = grades.filter((grade) => grade.maxTotal !== maximum);
  const unmarked = sumOf(
    [...new Map(grades.map((grade) => [grade.submission, grade])).values()],
    (grade) => grade.unmarked,
  );
  const narrowed = [
    ...group(
      grades.filter(({ leftOut }) => leftOut),
      ({ leftOut }) => leftOut?.join(", "),
    ),
  ];
  const unscored = grades.filter(({ model, marked }) => model?.status === "error" && !(MODEL in marked));
  const backdated = grades.filter(({ versions }) => versions.some(({ timeFrom }) => timeFrom === ABSENT));
  return [
    unscored.length > 0 &&
      `Trained models that were not scored, as their feedback explains: ${namesOf(unscored)}.`,
    ...narrowed.map(
      ([lessons, some]) =>
        `Graded without lessons ${lessons}, which their notebooks say were supplied: ${namesOf(some)}. ` +
        'Students can edit that note. To overrule it, list "lessons" in your course file.',
    ),
    backdated.length > 0 &&
      `Commits that a run after the deadline did not find count from that run, whatever their dates: ${namesOf(backdated)}.`,
    others.length > 0 &&
      `Most submissions are graded out of ${maximum}, but ${others.length} are not, such as ${others[0].student}'s. ` +
        'To grade all alike, list "lessons" in your course file.',
    unmarked > 0 &&
      `Written answers still to mark: ${unmarked}. They earn nothing until then. ` +
        `Mark them with "mtlab mark ${out}" or in ${path.join(out, MARKS_FILE)}, then run this command again.`,
    gradebook === undefined &&
      fs.existsSync(path.join(out, GRADEBOOK)) &&
      `${path.join(out, GRADEBOOK)} is from an earlier run, so its totals may be out of date. ` +
        "Run this command with --gradebook before you import it.",
    gradebook === undefined &&
      gradebookColumn !== undefined &&
      "--gradebook-column does nothing without --gradebook.",
  ].filter((warning) => warning !== false);
}

function writeGradebook(out: string, { gradebook, rowStudents, grades }: Settled): string[] {
  if (!gradebook) return [];
  const { bytes, said } = fillGradebook(
    gradebook,
    rowStudents,
    grades.filter(({ isExcused }) => !isExcused),
  );
  writeAtomic(path.join(out, GRADEBOOK), bytes);
  said.forEach(say);
  return [GRADEBOOK];
}

async function writeReports(out: string, { grades, quizzes }: Settled, course: Course): Promise<string[]> {
  const { leaderboardPage, reportPage } = await import("./class-report"); // danfo takes over a second to load
  writeAtomic(path.join(out, "report.html"), reportPage(grades, course, quizzes));
  const leaderboard = leaderboardPage(grades, course);
  if (leaderboard) writeAtomic(path.join(out, "leaderboard.html"), leaderboard);
  else remove(path.join(out, "leaderboard.html"));
  return leaderboard ? ["report.html", "leaderboard.html"] : ["report.html"];
}

/** Writes the class's files and every student's. `withheld` says why a gradebook that was asked for is not among them. */
export async function handBack(
  out: string,
  ledger: HandIn[],
  course: Course,
  options: HandBackOptions = {},
): Promise<{ grades: FinalGrade[]; withheld?: string }> {
  if (ledger.length === 0) return { grades: [] };
  const settled = await settle(out, ledger, course, options);
  const { grades, warnings } = settled;
  const missing = missingTimes(grades);
  const earlier = readEarlierTable(path.join(out, GRADES_FILE));
  const moved = earlier.size > 0 ? keepTrail(out, movesOf(earlier, grades)) : [];
  writeStudents(out, settled, course);
  writeAtomic(path.join(out, LEDGER_TABLE), formatTable(ledgerTable(grades, course.timeZone)));
  // After the records, since an open marking page reads those anew when this table changes.
  writeAtomic(path.join(out, GRADES_FILE), formatTable(gradesTable(grades)));
  const written = [
    GRADES_FILE,
    LEDGER_TABLE,
    MARKS_FILE,
    ...(missing ? [] : writeGradebook(out, settled)),
    ...(await writeReports(out, settled, course)),
    ...writeSimilarity(out, grades, catalogOf(course)),
  ];

  [...moved, ...warnings, ...warningsAbout(grades, out, options)].forEach(say);
  if (missing && !settled.gradebook) say(missing);
  say(`Wrote ${written.join(", ")} and each student's feedback to ${out}`);
  if (!missing || !settled.gradebook) return { grades };
  const old = fs.existsSync(path.join(out, GRADEBOOK))
    ? `, and ${path.join(out, GRADEBOOK)} is out of date`
    : "";
  return { grades, withheld: `No gradebook was written${old}. ${missing}` };
}
