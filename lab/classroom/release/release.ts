// Hands a course out: the student copy and, if asked for, the autograder that goes with it.
import path from "node:path";
import { messageOf, UsageError, UserError } from "../../shared/errors";
import { isInside, packagePath } from "../../shared/node/paths";
import { writeAtomic } from "../../shared/node/write";
import { forAssignment, upToAssignment } from "../course/assignments";
import {
  catalogOf,
  checkLessons,
  type Course,
  COURSE_FILE,
  isGraded,
  loadCourseFile,
} from "../course/course-file";
import { BUILD_FILE, BUILD_VERSION } from "../course/catalog";
import { readSources } from "../course/sources";
import { gradescopeZip } from "./gradescope";
import type { Files } from "./kit";
import { recall, releasedSettings, type ReleaseOptions, sorted } from "./purpose";
import { studentFiles } from "./student-copy";
import { type CopyReport, refuseOtherProject, writeCopy } from "./write-copy";

export interface Release extends CopyReport {
  course: Course;
  /** The ids of the lessons whose answers the copy holds. */
  supplied: string[];
  /** Those that were given, and those that the folder remembered. */
  options: ReleaseOptions;
  /** The lessons that an earlier release in the folder didn't have. */
  added: number[];
  /** Whether an autograder was made for the folder before, but not of what it holds now. */
  lacksAutograder: boolean;
}

/** The folders that a release reads, and would read again if it lay in one. */
const SOURCES = ["lab", "dist", "data", "notebooks", "solutions", "tests"];

/** The course as it is handed out, and the lessons whose answers must stay out of it. */
function courseOf(base: Course, options: ReleaseOptions): { course: Course; withheld: number[] } {
  const { assignment, lessons, unlock = [] } = options;
  try {
    checkLessons(catalogOf(base), lessons ?? [], "--lessons");
    checkLessons(catalogOf(base), unlock, "--unlock");
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
  const course = {
    ...base,
    lessons: sorted(lessons ?? base.lessons),
    unlocked: sorted([...base.unlocked, ...unlock]),
    selfStudy: base.selfStudy || Boolean(options.selfStudy),
  };
  if (course.lessons.length === 0)
    throw new UsageError("--lessons needs at least one lesson, as in --lessons 5,7,8.");
  return assignment === undefined ? { course, withheld: [] } : upToAssignment(course, assignment);
}

/** A release is made from what was last built, and would silently lack any later change. */
function refuseStale(course: Course): void {
  const built = catalogOf(course).file<{ sources?: string }>(BUILD_FILE, BUILD_VERSION);
  if (built && built.sources !== readSources(course.folder).digest)
    throw new UserError(
      `The lessons in ${course.folder}, or the kit's, have changed since the last build. Run mtlab build there.`,
    );
}

function checkPlaces(out: string, course: Course, { gradescope }: ReleaseOptions): void {
  for (const [name, root] of Object.entries({ kit: packagePath(), course: course.folder })) {
    if (isInside(out, root))
      throw new UsageError(
        `${out} holds the whole ${name}, with its answers. Name a new folder, such as ../handout.`,
      );
    if (SOURCES.some((folder) => isInside(path.join(root, folder), out)))
      throw new UsageError(`${out} is a part of the ${name}. Name a new folder, such as ../handout.`);
  }
  refuseOtherProject(out);
  if (gradescope === undefined) return;
  if (!/\.zip$/i.test(gradescope))
    throw new UsageError("--gradescope needs the name of a zip, such as autograder.zip.");
  if (isInside(out, gradescope)) {
    throw new UsageError(`The autograder holds the answers and the secret seed. Write it outside ${out}.`);
  }
}

/** `toSite` makes a site's files of the copy's. */
export async function release(
  out: string,
  given: ReleaseOptions,
  toSite: (copy: Files, corpora?: string[]) => Promise<Files>,
): Promise<Release> {
  const base = loadCourseFile(given.course, given.encoding);
  checkPlaces(out, base, given);
  refuseStale(base);
  const { options, purpose } = recall(out, given, base);
  if (options.corpus && !options.site) throw new UsageError("--corpus goes with --site.");
  const { course, withheld } = courseOf(base, options);
  const held = releasedSettings(out)?.lessons ?? course.lessons;
  const added = course.lessons.filter((lesson) => !held.includes(lesson));
  const files = studentFiles(course, { out, withheld, github: Boolean(options.github) });
  const latest = course.assignments.at(-1);
  const autograder =
    options.gradescope && gradescopeZip(latest ? forAssignment(course, latest.name) : course);
  const report = writeCopy(out, options.site ? await toSite(files, options.corpus) : files, purpose);
  if (autograder) writeAtomic(options.gradescope as string, autograder, { mode: 0o600 });
  const supplied = [...files.keys()].flatMap((name) => /^supplied\/(.*)\.ipynb$/.exec(name)?.[1] ?? []);
  const lacksAutograder = Boolean(purpose.hasAutograder) && !autograder && report.written.length > 0;
  return { ...report, course, supplied, options, added, lacksAutograder };
}

/** What was done, and what to do next. */
export function describeRelease(
  out: string,
  { course, supplied, options, added, lacksAutograder, written, removed, kept }: Release,
): string {
  const graded = course.lessons.filter((lesson) => isGraded(course, lesson));
  const ahead = supplied.filter((id) => parseInt(id) > graded[0] && !course.unlocked.includes(parseInt(id)));
  const names = course.assignments.map(({ name }) => name);
  const flags = [
    options.assignment && `--assignment "${names.at(-1)}"`,
    options.lessons && `--lessons ${options.lessons}`,
    options.unlock && `--unlock ${options.unlock}`,
  ].filter(Boolean);
  const lines = [
    `The ${options.site ? "site" : "student copy"} is in ${out} (files written: ${written.length}${removed.length > 0 ? `, removed: ${removed.length}` : ""}).`,
    options.site &&
      "Put that folder on any web server. Students' work is kept under its address, so keep that the same.",
    names.length > 0
      ? `Assignments in it: ${names.join(", ")} (lessons ${course.lessons.join(", ")}).`
      : `Lessons that earn points: ${graded.join(", ") || "none"}.`,
    added.length > 0 && `Lessons that are new in this folder: ${added.join(", ")}.`,
    flags.length > 0 && `The folder remembers ${flags.join(" ")}, for the next release into it.`,
    supplied.length > 0 &&
      `It holds the answers of ${supplied.join(", ")}${names.length > 0 ? "" : ", which earn no points"}.`,
    course.selfStudy &&
      "It is for self-study, so it holds the written questions' model answers and mark schemes.",
    ahead.length > 0 &&
      `Warning: that gives away later lessons (${ahead.join(", ")}). If you will teach them, list them ` +
        `under "assignments" in the course file, and release with --assignment.`,
    course.unlocked.length > 0 &&
      names.length > 0 &&
      "Unlocked lessons keep their points, so take no more work for their assignments.",
    course.unlocked.length > 0 &&
      names.length === 0 &&
      `The unlocked lessons (${course.unlocked.join(", ")}) keep only the points that your grades folder holds already. ` +
        "Grade the work that was handed in so far with the earlier course file first.",
    kept.length > 0 &&
      "These were changed there, and are kept. To renew one, move it away and release again:",
    ...kept.map((name) => `  ${name}`),
    options.gradescope &&
      `Upload ${options.gradescope} to Gradescope${names.length > 0 ? `, for "${names.at(-1)}"` : ""}. It holds the answers and the seed: keep it from students.`,
    lacksAutograder &&
      "Warning: Gradescope's autograder is older than this release. Release with --gradescope, and upload the new one.",
    names.length > 0 && `Grade it with: mtlab grade SUBMISSIONS --assignment "${names.at(-1)}"`,
    // The release's own course file would not do: it lacks the extensions and the hidden sentences.
    (options.lessons || options.unlock) &&
      names.length === 0 &&
      `To grade it, write "lessons: [${course.lessons.join(", ")}]" and "unlocked: [${course.unlocked.join(", ")}]" in your own ${COURSE_FILE}.`,
  ];
  return lines.filter(Boolean).join("\n");
}
