// What a release's folder is for. Releasing into it again keeps to that, so that nothing goes out by accident.
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { UsageError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { host } from "../../shared/host";
import { isRecord } from "../../shared/json";
import { foldText } from "../../shared/text";
import { readYaml } from "../../shared/yaml";
import { withoutPrivate } from "../course/assignments";
import { type Course, COURSE_FILE, findCourseFile } from "../course/course-file";
import { WORKFLOW_FILE } from "./student-copy";
import { type Purpose, readPurpose, RECEIPT } from "./write-copy";

export interface ReleaseOptions {
  course?: string;
  /** Hand out this assignment, and those before it. */
  assignment?: string;
  /** In place of the course file's. */
  lessons?: number[];
  /** Besides the course file's. */
  unlock?: number[];
  /** Whatever the course file says. The folder doesn't remember it. */
  selfStudy?: boolean;
  site?: boolean;
  /** Folders of `mtlab data`, for a site. */
  corpus?: string[];
  github?: boolean;
  /** Forget what the folder was for. */
  reset?: boolean;
  /** Where to write Gradescope's autograder. */
  gradescope?: string;
  encoding?: string;
}

const RESET = "To use the folder for something else, give --reset.";

const settingsSchema = z.looseObject({
  lessons: z.array(z.number()),
  unlocked: z.array(z.number()).default([]),
  assignments: z.array(z.looseObject({ name: z.coerce.string() })).default([]),
});
type Settings = z.infer<typeof settingsSchema>;

export const sorted = (numbers: number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b);

const has = (out: string, name: string): boolean => fs.existsSync(path.join(out, name));

/** Undefined for a folder that holds no release. */
function kindOf(out: string): "site" | "copy" | undefined {
  if (has(out, "kit/index.json")) return "site";
  return has(out, RECEIPT) || has(out, "lab/bin/mtlab.js") ? "copy" : undefined;
}

/** The course file that was released there. Undefined if it can't be read. */
export function releasedSettings(out: string): Settings | undefined {
  try {
    return kindOf(out) && settingsSchema.parse(readYaml(path.join(out, COURSE_FILE)));
  } catch {
    return undefined;
  }
}

/** Students get the receipt, so it holds a hash in place of the course file's path. */
function courseDigest(out: string, file: string | undefined): string {
  const used = findCourseFile(file);
  return used ? sha256(path.relative(out, used).replaceAll("\\", "/"), 16) : "defaults";
}

/** Where the receipt is of version 1, or is lost, the folder's course file says what it holds. */
function earlierPurpose(out: string, base: Course): Purpose | undefined {
  const stored = readPurpose(out);
  if (stored || !kindOf(out)) return stored;
  const held = releasedSettings(out);
  if (!held)
    throw new UsageError(`${out} holds a release, but its ${COURSE_FILE} no longer says of what. ${RESET}`);
  const assignment = held.assignments.at(-1)?.name;
  const unlock = held.unlocked.filter((lesson) => !base.unlocked.includes(lesson));
  return {
    assignment,
    lessons: assignment || isDeepStrictEqual(held.lessons, base.lessons) ? undefined : held.lessons,
    unlock: unlock.length > 0 ? unlock : undefined,
  };
}

/** Whether `settings` has everything that `held` has. A newer mtlab may know more keys. */
function agrees(held: unknown, settings: unknown): boolean {
  if (Array.isArray(held) && Array.isArray(settings))
    return held.length === settings.length && held.every((item, i) => agrees(item, settings[i]));
  if (!isRecord(held) || !isRecord(settings)) return held === settings;
  return Object.keys(held).every((key) => agrees(held[key], settings[key]));
}

/** Whether `base` and the folder's purpose give the settings that it has. Then it is the same course, wherever it lies. */
function hasSettingsOf(out: string, base: Course, { assignment, lessons, unlock = [] }: Purpose): boolean {
  const held = releasedSettings(out);
  if (!held) return false;
  const assignments = assignment ? base.assignments.slice(0, held.assignments.length) : base.assignments;
  return agrees(held, {
    ...withoutPrivate(base),
    assignments,
    selfStudy: base.selfStudy || held.selfStudy,
    lessons: sorted(assignment ? assignments.flatMap((it) => it.lessons) : (lessons ?? base.lessons)),
    unlocked: sorted([...base.unlocked, ...unlock]),
  });
}

/** A folder may move on to a later assignment that is named. A new one gets the whole term if none is. */
function chooseAssignment(out: string, base: Course, named?: string, purpose?: Purpose): string | undefined {
  const earlier = purpose?.assignment;
  const names = base.assignments.map(({ name }) => name);
  const placeOf = (name: string): number => names.findIndex((it) => foldText(it) === foldText(name));
  if (named !== undefined) {
    if (earlier === undefined || placeOf(named) < 0 || placeOf(named) >= placeOf(earlier)) return named;
    throw new UsageError(`${out} already holds "${earlier}", which comes after "${named}". ${RESET}`);
  }
  if (earlier !== undefined && placeOf(earlier) < 0) {
    throw new UsageError(
      `${out} is for the assignment "${earlier}", which this course file doesn't list. ` +
        `Name the right file with --course, or the assignment with --assignment. ${RESET}`,
    );
  }
  if (earlier !== undefined || !purpose || names.length === 0) return earlier ?? names.at(-1);
  throw new UsageError(
    `${out} was released without assignments. Say which one it is for, with --assignment: ${names.join(", ")}.`,
  );
}

/** A site stays a site with its corpora, a copy stays a copy, and one that has the workflow goes on having it. */
function chooseKind(
  out: string,
  { site, github, corpus }: ReleaseOptions,
): Pick<ReleaseOptions, "site" | "github"> {
  if (site && kindOf(out) === "copy")
    throw new UsageError(`${out} holds a student copy, not a site. Name a new folder. ${RESET}`);
  const corpora = kindOf(out) === "site" ? host.list(path.join(out, "files/data")) : [];
  if (!corpus && corpora.some((name) => host.list(path.join(out, "files/data", name)).length > 0))
    throw new UsageError(
      `${out} has a corpus (${corpora.join(", ")}). Name it again with --corpus. ${RESET}`,
    );
  return { site: site || kindOf(out) === "site", github: github || has(out, WORKFLOW_FILE) };
}

/** The options with what the folder remembers in place of those not given, and what it will remember from now on. */
export function recall(
  out: string,
  given: ReleaseOptions,
  base: Course,
): { options: ReleaseOptions; purpose: Purpose } {
  const earlier = given.reset ? undefined : earlierPurpose(out, base);
  const course = courseDigest(out, given.course);
  if (earlier && !given.course && earlier.course !== course && !hasSettingsOf(out, base, earlier)) {
    const instead = course === "defaults" ? "the defaults" : `those in ./${COURSE_FILE}`;
    throw new UsageError(
      `${out} was released with other settings than ${instead}. Name its course file with --course. ${RESET}`,
    );
  }
  if (given.lessons && base.assignments.length > 0)
    throw new UsageError(
      "The course file lists assignments. Choose one with --assignment, not with --lessons.",
    );
  const assignment = chooseAssignment(out, base, given.assignment, earlier);
  const choice = {
    assignment,
    lessons: given.lessons ?? (assignment === undefined ? earlier?.lessons : undefined),
    // Answers that students have seen can't be taken back, so a lesson stays unlocked.
    unlock: given.unlock ? sorted([...(earlier?.unlock ?? []), ...given.unlock]) : earlier?.unlock,
  };
  const kind = given.reset ? {} : chooseKind(out, given);
  const hasAutograder = given.gradescope ? true : earlier?.hasAutograder;
  return { options: { ...given, ...choice, ...kind }, purpose: { course, ...choice, hasAutograder } };
}
