// The instructor's files for one run. They are read before grading too, so that a fault in one shows at once.
import path from "node:path";
import { UserError } from "../../shared/errors";
import { readTable } from "../../shared/node/csv";
import { protectInputs, refuseInput } from "../../shared/node/write";
import type { Course } from "../course/course-file";
import { readTimes, type StatedTime } from "../ledger/times";
import { MARKS_FILE, readSheet, type Sheet } from "../marks/marks-sheet";
import { savedSheet } from "../marks/page-log";
import { readSettings, rosterFolder } from "../records/grades-folder";
import { type Group, GROUPS_FILE, readGroups } from "../roster/groups-sheet";
import { type List, readList } from "../roster/list";
import { readRoster, ROSTER_FILE } from "../roster/roster";
import { type Gradebook, readGradebook } from "./gradebook";

export interface HandBackOptions {
  /** A list of the students who take the course. */
  roster?: string;
  /** A CSV exported from Canvas or Moodle. */
  gradebook?: string;
  gradebookColumn?: string;
  /** A sheet that says when work came. */
  times?: string;
  /** Whether the times that are not known can't be had. */
  noTimes?: boolean;
  /** A sheet that says who is in which group. It is kept in the grades folder. */
  groups?: string;
  /** Further sheets of marks, such as an assistant's copy. They are merged into marks.csv. */
  marks?: string[];
  replaceMarks?: boolean;
  encoding?: string;
}

export interface Inputs {
  roster?: List;
  gradebook?: Gradebook;
  /** Moodle's worksheets among the files. They say who handed in each folder, and when. */
  worksheets: List[];
  times: StatedTime[];
  groups?: Group[];
  saved?: Sheet;
  marks: Sheet[];
}

export const isSamePath = (a: string, b: string): boolean => path.relative(a, b) === "";

/** The list of `--roster`. The course's own roster needs no reading as one. */
export function rosterList(file: string | undefined, folder: string, encoding?: string): List | undefined {
  readRoster(folder, encoding);
  if (file === undefined || isSamePath(file, path.join(folder, ROSTER_FILE))) return undefined;
  return readList(readTable(file, { encoding }), true);
}

function groupsOf(out: string, { groups: file, encoding }: HandBackOptions): Group[] | undefined {
  if (file === undefined || isSamePath(file, path.join(out, GROUPS_FILE))) return undefined;
  const groups = readGroups(file, { encoding });
  if (groups.length > 0) return groups;
  throw new UserError(`${file} puts nobody in a group. Give each member a row, with the group's name.`);
}

export function readInputs(out: string, course: Course, options: HandBackOptions): Inputs {
  const { encoding, gradebookColumn: asked } = options;
  const choice = { asked, remembered: readSettings(out)?.gradebookColumn, course };
  const gradebook =
    options.gradebook === undefined ? undefined : readGradebook(options.gradebook, choice, encoding);
  const times = options.times ? readList(readTable(options.times, { encoding }), true) : undefined;
  const worksheets = [gradebook?.list, times].flatMap((list) => (list?.isWorksheet ? list : []));
  return {
    roster: rosterList(options.roster, rosterFolder(out, course.assignment), encoding),
    gradebook,
    worksheets,
    times: [...new Set([...worksheets, ...(times ? [times] : [])])].flatMap((list) =>
      readTimes(list, course),
    ),
    groups: groupsOf(out, options),
    saved: savedSheet(out, encoding),
    marks: (options.marks ?? []).map((file) => readSheet(file, { encoding })),
  };
}

/** Throws if a file can't be read, or would be written over. `written` names what a run writes into `out`. */
export function checkInputs(out: string, course: Course, options: HandBackOptions, written: string[]): void {
  protectInputs((options.marks ?? []).filter((file) => !isSamePath(file, path.join(out, MARKS_FILE))));
  for (const name of written) refuseInput(path.join(out, name));
  readInputs(out, course, options);
}
