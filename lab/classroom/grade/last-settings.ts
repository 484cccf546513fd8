// Compares a run with what its grades folder was last graded with. The course file goes by the working folder and the
// seed by the environment, so either is easily left behind, and every grade would change without a word.
import fs from "node:fs";
import path from "node:path";
import { UsageError, UserError } from "../../shared/errors";
import { isRecord } from "../../shared/json";
import { homePath, packagePath } from "../../shared/node/paths";
import { say } from "../../shared/terminal";
import { readYaml } from "../../shared/yaml";
import { forAssignment } from "../course/assignments";
import { type Course, COURSE_FILE, findCourseFile, loadCourseFile } from "../course/course-file";
import { courseSeed } from "../course/seed";
import { type LastSettings, readSettings, SETTINGS_VERSION } from "../records/grades-folder";
import { courseHash, digest, kitHash } from "../records/setup-hash";

interface Call {
  out?: string;
  course?: string;
  assignment?: string;
  encoding?: string;
  merge?: boolean;
}

/** The course file that `--course` or the working folder gives. */
function courseFileOf(given?: string): string | null {
  const file = path.resolve(findCourseFile(given) ?? COURSE_FILE);
  return fs.existsSync(file) && file !== packagePath("data", COURSE_FILE) ? file : null;
}

/** Whether the notebooks' own note may say which lessons count. It may only where the instructor has not said. */
export function followsRelease({ course, encoding }: Call): boolean {
  if (course !== undefined) return false;
  const file = courseFileOf();
  const given = file && readYaml(file, encoding);
  return !(isRecord(given) && (given.lessons ?? given.assignments));
}

/** The course or assignment that a call grades, and the folder for its grades. */
export function whatToGrade(call: Call): { course: Course; out: string } {
  const whole = loadCourseFile(call.course, call.encoding);
  const held = call.out === undefined ? undefined : readSettings(call.out)?.assignment;
  const name = call.assignment ?? (whole.assignments.length > 0 ? held : undefined);
  if (name === undefined && whole.assignments.length > 0) {
    const names = whole.assignments.map((it) => it.name).join(", ");
    throw new UsageError(
      `The course file lists assignments. Name the one to grade with --assignment: ${names}.`,
    );
  }
  const course = name === undefined ? whole : forAssignment(whole, name);
  if (whole.assignments.some((it) => it.name === held) && held !== course.assignment) {
    throw new UserError(
      `${call.out} holds the grades of the assignment "${held}". Each assignment has a folder of its own: leave --out out, or name another.`,
    );
  }
  return { course, out: call.out ?? path.join("grades", course.assignment ?? "") };
}

function currentSettings(course: Course, call: Call): LastSettings {
  return {
    version: SETTINGS_VERSION,
    courseFile: courseFileOf(call.course),
    assignment: course.assignment,
    seedFrom: process.env.MTLAB_SEED?.trim() ? "MTLAB_SEED" : homePath("seed"),
    hashes: {
      seed: digest(courseSeed()),
      course: digest([courseHash(course), followsRelease(call)]),
      kit: kitHash(course),
    },
  };
}

function reasonsToRegrade(earlier: LastSettings, now: LastSettings): string[] {
  const changed = (part: keyof LastSettings["hashes"]): boolean => earlier.hashes[part] !== now.hashes[part];
  const seed =
    earlier.seedFrom === now.seedFrom
      ? `the seed in ${now.seedFrom} has changed`
      : `the seed came from ${earlier.seedFrom}, and now another comes from ${now.seedFrom}`;
  return [
    changed("seed") && `${seed} (to keep the hidden inputs, set MTLAB_SEED to the earlier seed)`,
    // Another version of mtlab may hash the same course differently.
    changed("course") && !changed("kit") && "the course file, or whether --course names it, has changed",
    changed("kit") && "mtlab has changed, or the lessons were built again",
  ].filter((reason) => reason !== false);
}

function describeCourseFile(courseFile: string | null, last?: string | null): string {
  const name = courseFile ?? "none, so the defaults hold and lateness costs nothing";
  return `Course file: ${name}${last && last !== courseFile ? ` (last time: ${last})` : ""}.`;
}

/**
 * Names the course file, and says what differs from the last run. Throws if that run's course file was left
 * behind. Gives the settings to write before anything else; those of a merge are its shards'.
 */
export function checkSettings(
  paths: string[],
  course: Course,
  options: Call & { out: string },
): LastSettings | undefined {
  const [earlier, courseFile] = [readSettings(options.out), courseFileOf(options.course)];
  if (earlier?.courseFile && !courseFile && options.course === undefined) {
    throw new UserError(
      `${options.out} was graded with the course file ${earlier.courseFile}, and this folder has no ` +
        `${COURSE_FILE}, so its late policy and points would be dropped. Name it with --course. ` +
        `To use the defaults instead, give --course "${packagePath("data", COURSE_FILE)}".`,
    );
  }
  if (options.merge) {
    const shards = paths.map(readSettings).find(Boolean);
    say(describeCourseFile(courseFile, earlier?.courseFile));
    if (shards?.courseFile && !courseFile)
      say(`The shards were graded with ${shards.courseFile}. For its late policy, merge with --course.`);
    if (shards && shards.assignment !== course.assignment)
      throw new UserError(
        `The shards hold ${shards.assignment ? `the assignment "${shards.assignment}"` : "no assignment"}. Merge with their --course and --assignment.`,
      );
    if (!shards) return undefined;
    const { assignment, seedFrom, hashes } = shards;
    return { version: SETTINGS_VERSION, courseFile, assignment, seedFrom, hashes };
  }
  const now = currentSettings(course, options);
  say(describeCourseFile(courseFile, earlier?.courseFile));
  for (const reason of earlier ? reasonsToRegrade(earlier, now) : [])
    say(`Every submission is graded again, since ${reason}.`);
  return now;
}
