// A whole run of `mtlab term`. Every grade is worked out anew from the ledgers, the roster and the marks.
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UserError } from "../../shared/errors";
import { readIfSound } from "../../shared/formats";
import { formatJson } from "../../shared/json";
import { formatTable } from "../../shared/node/csv";
import { whileLocked } from "../../shared/node/lock";
import { writeAtomic } from "../../shared/node/write";
import { say } from "../../shared/terminal";
import { foldText } from "../../shared/text";
import { forAssignment } from "../course/assignments";
import { type Course, findCourseFile, loadCourseFile } from "../course/course-file";
import { readLedger } from "../ledger/ledger";
import { matchHandIns } from "../ledger/teams";
import { type Graded, termGrades } from "../marks/facts";
import { assignmentFolders, readSettings, rosterFolder, writeSettings } from "../records/grades-folder";
import { savedGroups } from "../roster/groups-sheet";
import { matchList } from "../roster/match";
import { byName, finderOf, someNames } from "../roster/person";
import { isListed, readRoster, type Roster, saveRoster, studentWithId, waitingNames } from "../roster/roster";
import { excusedIn, fillGradebook, type Gradebook, missingTimes, readGradebook } from "./gradebook";
import { namedColumn } from "./gradebook-column";
import { GRADES_FILE, readEarlierTable } from "./grades-table";
import { type HandBackOptions, rosterList } from "./inputs";
import { readScores, type Scores } from "./scores";
import { NO_SCORE, termMoves, termTable, type TermTotal, totalOf } from "./term-totals";
import { keepTrail, numberIn } from "./trail";

export interface TermOptions extends Pick<
  HandBackOptions,
  "roster" | "gradebook" | "gradebookColumn" | "noTimes" | "encoding"
> {
  course?: string;
  /** The folder for the sheets. */
  out?: string;
}

interface Term {
  course: Course;
  /** By assignment. */
  folders: Map<string, string>;
  graded: Map<string, Graded>;
  totals: TermTotal[];
}

/** term.json remembers the gradebook's column. */
const TERM_SETTINGS = {
  version: 1,
  schema: z.object({ version: z.literal(1), gradebookColumn: z.string() }),
  maxBytes: 10_000,
  cure: "Delete it",
};

const namesOf = (some: { student: string }[]): string => someNames(some.map(({ student }) => student));

function warningsAbout({ course, folders, graded, totals }: Term): string[] {
  const waiting = course.assignments.filter(({ name }) => !graded.has(name)).map(({ name }) => name);
  const each = [...graded].flatMap(([name, { grades, warnings }]) => {
    const table = readEarlierTable(path.join(folders.get(name) as string, GRADES_FILE));
    const counted = grades.filter(({ isExcused }) => !isExcused);
    const moved = counted.filter(
      ({ student, total }) => numberIn(table.get(foldText(student))?.total) !== total,
    );
    const missing = totals.filter((one) => one.assignments[name] === "missing");
    const unmarked = counted.filter((grade) => grade.unmarked > 0);
    return [
      ...warnings.map((warning) => `${name}: ${warning}`),
      missing.length > 0 && `${name}: nothing was handed in by ${namesOf(missing)}.`,
      unmarked.length > 0 &&
        `${name}: written answers are not marked yet, and count as 0, for ${namesOf(unmarked)}.`,
      moved.length > 0 &&
        `${name}: these totals use marks or deadlines that are newer than the feedback of ${namesOf(moved)}. Grade it again to renew that.`,
    ];
  });
  return [
    "Work that was never handed in counts as 0. An assignment that a student is excused from is left out of their total.",
    waiting.length > 0 && `Not graded yet, and left out of the totals: ${waiting.join(", ")}.`,
    ...[...folders].map(
      ([name, folder]) =>
        !graded.has(name) &&
        `${folder} is left out: the course file has no assignment "${name}". If you renamed it, grade it again with its new --assignment and this --out.`,
    ),
    ...each,
  ].filter((warning) => warning !== false);
}

function warningsAboutScores({ course, totals }: Term, scores: Map<string, Scores>): string[] {
  return course.scores.flatMap(({ name, from, weight }) => {
    const withValue = (value: string): TermTotal[] => totals.filter((one) => one.assignments[name] === value);
    const [missing, unknown] = [withValue("missing"), withValue(NO_SCORE)];
    const sheets = [...(scores.get(name) ?? [])].map(([student, it]) => ({
      student,
      length: it.questions?.length,
    }));
    const short = sheets.filter(({ length = Infinity }) =>
      sheets.some((other) => Number(other.length) > length),
    );
    return [
      !scores.has(name) &&
        `${name} is left out of the totals: ${from} ${fs.existsSync(from) ? "has no score for any student" : "does not exist"} yet.`,
      missing.length > 0 && `${name}: counts as 0 for ${namesOf(missing)}, who did not sit it.`,
      short.length > 0 &&
        `${name}: the percentage is of fewer questions than others had for ${namesOf(short)}.`,
      unknown.length > 0 &&
        weight > 0 &&
        `${name}: ${from} has no score for ${namesOf(unknown)}, who get no total until it has. ` +
          'Enter a score or "absent", excuse them, or give it "missingIsZero: true" in the course file.',
    ].filter((warning) => warning !== false);
  });
}

/** A 0 for missing work is not written while that assignment has work which may be the student's. */
function fillTermGradebook(
  gradebook: Gradebook,
  students: (string | undefined)[],
  term: Term,
  roster: Roster,
): Buffer {
  const unlisted = new Set(roster.students.flatMap((student) => (isListed(student) ? [] : student.id)));
  const unsettled = [...term.graded].flatMap(([name, { grades, waiting }]) =>
    waiting.length > 0 || grades.some(({ student }) => unlisted.has(student)) ? name : [],
  );
  // Someone whose address has changed is on the roster twice, and only one of the two has a row.
  const rowless = finderOf(
    roster.students.flatMap(({ id, name }) => (students.includes(id) ? [] : { id, name })),
  );
  const mayBeTheirs = (student: string, assignment: string): boolean =>
    rowless({ name: studentWithId(roster, student)?.name ?? student }).people.some(({ id }) =>
      term.graded.get(assignment)?.grades.some((grade) => grade.student === id),
    );
  const inDoubt = term.totals.filter(
    ({ student, assignments }) =>
      students.includes(student) &&
      Object.keys(assignments).some(
        (name) => assignments[name] === "missing" && (unsettled.includes(name) || mayBeTheirs(student, name)),
      ),
  );
  const sure = term.totals.flatMap((one) =>
    one.total === undefined || inDoubt.includes(one)
      ? []
      : { student: one.student, total: one.total, maxTotal: 100 },
  );
  const { bytes, said } = fillGradebook(gradebook, students, sure);
  said.forEach(say);
  if (inDoubt.length > 0)
    say(`Left out until all work is matched to a row, since some may be theirs: ${namesOf(inDoubt)}.`);
  return bytes;
}

/** An export's column for one assignment may excuse students, as it would if that assignment were graded with it. */
function noteExcused(
  { list }: Gradebook,
  students: (string | undefined)[],
  out: string,
  course: Course,
): void {
  const column = namedColumn(list, { remembered: readSettings(out)?.gradebookColumn, course });
  const isAssignment = column !== undefined && /\)$/.test(list.columns[column]);
  if (isAssignment) writeSettings(out, { excused: excusedIn({ list, column }, students) });
}

function addUp(
  folders: Map<string, string>,
  course: Course,
  home: string,
  out: string,
  options: TermOptions,
): TermRun {
  const { encoding, gradebookColumn: asked } = options;
  const settingsFile = path.join(out, "term.json");
  const remembered = readIfSound(settingsFile, TERM_SETTINGS)?.gradebookColumn;
  const gradebook =
    options.gradebook === undefined
      ? undefined
      : readGradebook(options.gradebook, { asked, remembered, course }, encoding);
  const own = [...folders].filter(([name]) => course.assignments.some((it) => it.name === name));
  const roster = readRoster(home, encoding);
  const listed = rosterList(options.roster, home, encoding);
  if (listed)
    matchList(
      roster,
      listed.rows.map(({ person }) => person),
      "roster",
    );
  for (const [name, folder] of own) matchHandIns(roster, readLedger(folder), savedGroups(folder), name);
  const people = gradebook?.list.rows.map(({ person }) => person) ?? [];
  const students = matchList(roster, people, "gradebook").map((student) => student?.id);
  for (const [name, folder] of own)
    if (gradebook) noteExcused(gradebook, students, folder, forAssignment(course, name));
  for (const [, folder] of own) if (options.noTimes) writeSettings(folder, { noTimes: true });
  const graded = termGrades(folders, course, roster);
  const scores = new Map<string, Scores>();
  for (const source of course.scores) {
    const read = readScores(source, course, roster, encoding);
    if (read) scores.set(source.name, read);
  }
  saveRoster(home, roster);

  const grades = [...graded.values()].flatMap((one) => one.grades);
  const ids = new Set([
    ...grades.map(({ student }) => student),
    ...[...scores.values()].flatMap((one) => [...one.keys()]),
    ...roster.students.filter(isListed).map(({ id }) => id),
  ]);
  const totals = [...ids].sort(byName).map((id) => totalOf(id, graded, scores, course));
  const term = { course, folders, graded, totals };
  const earlier = readEarlierTable(path.join(out, "term.csv"));
  const moved = earlier.size > 0 ? keepTrail(out, termMoves(earlier, totals)) : [];
  writeAtomic(path.join(out, "term.csv"), formatTable(termTable(totals)));
  [
    ...moved,
    ...warningsAbout(term),
    ...warningsAboutScores(term, scores),
    ...waitingNames(roster, home),
  ].forEach(say);

  const [missing] = [...graded].flatMap(
    ([name, one]) => missingTimes(one.grades)?.replace(/^/, `${name}: `) ?? [],
  );
  if (missing && !gradebook) say(missing);
  if (gradebook && !missing) {
    writeAtomic(path.join(out, "term-gradebook.csv"), fillTermGradebook(gradebook, students, term, roster));
    writeAtomic(
      settingsFile,
      formatJson({ version: TERM_SETTINGS.version, gradebookColumn: gradebook.header }),
    );
  }
  say(`Wrote term.csv${gradebook && !missing ? " and term-gradebook.csv" : ""} to ${out}`);
  return { totals, withheld: gradebook && missing && `No gradebook was written. ${missing}` };
}

export interface TermRun {
  totals: TermTotal[];
  /** Why the gradebook that was asked for was not written. */
  withheld?: string;
}

/** Writes the term's sheets from the grades folders in or among `places`, and gives each student's total. */
export async function totalTerm(places: string[], options: TermOptions): Promise<TermRun> {
  const folders = assignmentFolders(places);
  if (folders.size === 0)
    throw new UserError(
      `${places.join(", ")} holds no graded assignment. Grade one with mtlab grade --assignment NAME, or name the grades folders.`,
    );
  const [[assignment, first]] = folders;
  const courseFile = findCourseFile(options.course) ?? readSettings(first)?.courseFile ?? undefined;
  const course = loadCourseFile(courseFile, options.encoding);
  if (!course.assignments.some(({ name }) => folders.has(name)))
    throw new UserError(
      `The course file has none of the assignments ${[...folders.keys()].join(", ")}. Name yours with --course.`,
    );
  const home = rosterFolder(first, assignment);
  return whileLocked(home, () =>
    addUp(folders, course, home, options.out ?? path.join(first, ".."), options),
  );
}
