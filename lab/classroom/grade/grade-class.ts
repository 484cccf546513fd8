// A whole run of `mtlab grade`: find the submissions, grade them or merge the shards, and hand back.
import fs from "node:fs";
import path from "node:path";
import { UsageError, UserError } from "../../shared/errors";
import { type Job, runJobs } from "../../shared/node/jobs";
import { isInside, packagePath } from "../../shared/node/paths";
import { say } from "../../shared/terminal";
import { catalogOf, type Course } from "../course/course-file";
import { courseSeed } from "../course/seed";
import { asRecord, type HandIn, namesIn, readLedger } from "../ledger/ledger";
import type { FinalGrade } from "../records/final-grade";
import { readSettings, rosterFolder, writeSettings } from "../records/grades-folder";
import type { GradedSubmission } from "../records/record";
import { digest, setupHash, setupOf } from "../records/setup-hash";
import { checkHandBack, handBack } from "../reports/hand-back";
import { type HandBackOptions, isSamePath } from "../reports/inputs";
import { someNames } from "../roster/person";
import { MATCHES_FILE, NOBODY, readRoster } from "../roster/roster";
import { cutsNetwork, findIsolation, protectionsOf } from "../sandbox/isolation";
import type { GradingPlan, Task } from "./grade-submission";
import { checkSettings, followsRelease, whatToGrade } from "./last-settings";
import { checkMistakePoints } from "./partial-credit";
import { lessonOf } from "./read-answers";
import { markShard, mergeShards, parseShard, shareOf } from "./shards";
import { findSubmissions, type Submission } from "./submissions";

/** Each record is written when it is reached, so a run can be resumed. */
const GRADING: Job<Task, GradingPlan, boolean> = {
  label: "Grading",
  module: "dist/lab/classroom/grade/grade-submission.js",
  name: "gradeSubmission",
  load: async () => (await import("./grade-submission")).gradeSubmission,
};

export interface GradeOptions extends HandBackOptions {
  /** By default `grades`, or in a term `grades/ASSIGNMENT`. */
  out?: string;
  course?: string;
  assignment?: string;
  student?: string;
  jobs?: number;
  shard?: string;
  merge?: boolean;
}

export interface GradeRun {
  /** Of this run's submissions, with the instructor's marks. */
  grades: GradedSubmission[];
  /** Those that got no record through a fault of the machine or of the kit, never of the student. */
  failures: { student: string; message: string }[];
  /** Why the gradebook that was asked for was not written. */
  withheld?: string;
}

type Run = GradeOptions & { out: string };
type Graded = Pick<GradeRun, "failures"> & { names: string[] };

function sayProtections(): void {
  const isolation = findIsolation();
  say(`Backend: wasm. Protections: ${protectionsOf(isolation).join("; ")}.`);
  if (cutsNetwork(isolation)) return;
  const cure =
    process.platform === "linux" ? "Install bubblewrap and allow user namespaces, or grade" : "Grade";
  say(
    `The system does not cut off the network for students' code here. ${cure} offline or in a container without one.`,
  );
}

/** Every student's zip has the same name. Under it, one student's work would become a new version of another's. */
function refuseNameless({ student, root }: Submission, course: Course, { out, roster, encoding }: Run): void {
  const isNameless = (name: string): boolean => /^(submission|notebooks|solutions)[\W\d]*$/i.test(name);
  const isOurs = ["notebooks", "solutions"].some((name) => isSamePath(root, path.join(course.folder, name)));
  if (!isNameless(student) || isOurs) return;
  const { students } = readRoster(rosterFolder(out, course.assignment), encoding);
  if (roster !== undefined || students.some(({ id }) => !isNameless(id)))
    throw new UsageError(`The name of ${root} does not say whose work it is. Give --student NAME.`);
}

async function submissionsIn(paths: string[], course: Course, options: Run): Promise<Submission[]> {
  const { student, out } = options;
  for (const given of paths) {
    if (!fs.existsSync(given))
      throw new UserError(`${given} does not exist. Name a notebook, a folder or a zip.`);
    if (path.relative(given, out) === "" || isInside(path.join(out, "students"), given))
      throw new UsageError(
        `The grades would be written among the submissions in ${given}. Name another --out.`,
      );
  }
  if (student === undefined) {
    const found = await findSubmissions(paths, {
      lessonOf: (entry) => lessonOf(entry, catalogOf(course)),
      warn: say,
      out,
    });
    if (found.length === 1) refuseNameless(found[0], course, options);
    return found;
  }
  if (paths.length > 1 || student.trim() === "")
    throw new UsageError("--student takes a name, and goes with one path.");
  return [{ student, root: path.resolve(paths[0]), late: false }];
}

const isStale = ({ records }: HandIn, setup: string): boolean =>
  Object.values(records).some(({ fingerprint }) => setupOf(fingerprint) !== setup);

/** The grades folder may hold earlier students too. The class's files cover them all. */
function sayAbsent(ledger: HandIn[], names: string[], grades: FinalGrade[], out: string): void {
  const counted = new Set(grades.flatMap(({ handIns }) => handIns));
  const absent = ledger.filter(({ name }) => counted.has(name) && !names.includes(name));
  const [present] = ledger.filter(({ name }) => names.includes(name));
  const setup = present && setupOf(asRecord(present).fingerprint);
  const stale = absent.filter((handIn) => setup && isStale(handIn, setup));
  const namesOf = (handIns: HandIn[]): string => someNames(handIns.map(({ name }) => name));
  if (absent.length > 0)
    say(
      `Not among these submissions, but still counted from an earlier run: ${namesOf(absent)}. ` +
        `To drop one, match it to "${NOBODY}" in ${MATCHES_FILE}.`,
    );
  if (stale.length > 0)
    say(
      `${out} also holds records from another course file, seed or version of mtlab: ${namesOf(stale)}. ` +
        "Grade those submissions again, or use another --out.",
    );
}

/** Grades this machine's share of the class, which without `--shard` is all of it. */
async function gradeShare(all: Submission[], course: Course, options: Run): Promise<Graded> {
  const { out } = options;
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  const ledger = readLedger(out);
  const names = namesIn(
    ledger,
    all.map((it) => ({ ...it, name: it.student })),
  );
  const share = new Set(shard ? shareOf(all, shard) : all);
  const mine = all.flatMap((it, i) => (share.has(it) ? { ...it, student: names[i] } : []));
  const seed = courseSeed();
  const followRelease = followsRelease(options);
  const setup = digest([setupHash(course, seed), followRelease]);
  const absent = ledger.filter((handIn) => !shard && !names.includes(handIn.name) && isStale(handIn, setup));
  sayProtections();
  say(
    shard
      ? `Shard ${shard.index}/${shard.count}: ${mine.length} of ${all.length} submissions.`
      : `Submissions: ${all.length}.`,
  );
  if (shard) markShard(out, shard, all);
  const startedAt = new Date().toISOString();
  const collected = { ...readSettings(out)?.collected };
  const plan = {
    out,
    course,
    seed,
    setup,
    followRelease,
    startedAt,
    collected,
    writeEarly: all.length === 1,
  };
  const tasks = [...mine, ...absent.map(({ name }) => ({ student: name }))];
  const outcomes = await runJobs(GRADING, tasks, plan, options.jobs);
  const kept = outcomes.slice(0, mine.length).filter((it) => "result" in it && !it.result).length;
  const failures = outcomes.flatMap((it, i) =>
    "failure" in it ? { student: tasks[i].student, message: it.failure } : [],
  );
  if (kept > 0) say(`Unchanged, and not graded again: ${kept}.`);
  const failed = new Set(failures.map(({ student }) => student));
  const done = mine.map(({ student }) => student).filter((name) => !failed.has(name));
  if (shard) {
    if (failed.size === 0) markShard(out, shard, all, { setup, students: done });
    say("When every shard has finished, put them together with mtlab grade --merge.");
  } else if (failed.size === 0) {
    for (const { root, members } of all) if (members) collected[root] = startedAt;
    writeSettings(out, { collected });
  }
  return { names: done, failures };
}

export async function gradeClass(paths: string[], call: GradeOptions): Promise<GradeRun> {
  if (!fs.existsSync(packagePath("tests", "hidden")))
    throw new UserError(
      "This is a student's copy of the course, which has no hidden tests. Use mtlab check.",
    );
  const { course, out } = whatToGrade(call);
  const options = { ...call, out };
  const settings = checkSettings(paths, course, options);
  checkMistakePoints(course);
  checkHandBack(out, course, options);
  const all = options.merge ? undefined : await submissionsIn(paths, course, options);
  // Before any record, so that a run that is cut short leaves a folder that knows its course.
  if (settings && all) writeSettings(out, settings);
  const { names, failures } = all
    ? await gradeShare(all, course, options)
    : { names: mergeShards(paths, out, settings), failures: [] };
  const ledger = readLedger(out);
  if (options.shard)
    return { grades: ledger.flatMap((it) => (names.includes(it.name) ? asRecord(it) : [])), failures };
  const { grades, withheld } = await handBack(out, ledger, course, options);
  sayAbsent(ledger, names, grades, out);
  const ofThisRun = grades.filter(({ handIns }) => handIns.some((name) => names.includes(name)));
  return { grades: ofThisRun, failures, withheld };
}
