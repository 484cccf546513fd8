// When work came, from a sheet: Moodle's worksheet, an export of Canvas or Gradescope, or the instructor's own.
import { greatest } from "d3-array";
import { DateTime } from "luxon";
import { UserError } from "../../shared/errors";
import { foldText } from "../../shared/text";
import type { Course } from "../course/course-file";
import type { List, Row } from "../roster/list";
import { matchPeople } from "../roster/match";
import { lettersOf, type Person } from "../roster/person";
import type { Roster } from "../roster/roster";
import type { Delivery, HandIn } from "./ledger";
import type { Teams } from "./teams";
import { parseDuration, parseTime } from "./time-text";

const HOUR = 3_600_000;
/** How far Moodle's clock can be from the deadline's. */
const ZONE_GAP = 14 * HOUR;
const TIME_HEADERS = [
  /^time$/,
  /^(submitted|submission|handed in)([ _](at|on|date|time))*$/,
  /^(date|when|timestamp)$/,
];

export interface StatedTime {
  person: Person;
  time: string;
  timeFrom: NonNullable<Delivery["timeFrom"]>;
  /** The id of the version that it is for. Without one, it is for the work that was last collected. */
  version?: string;
  extendedTo?: string;
}

/**
 * Moodle gives the last change without a zone, and a status that says by how much the work missed Moodle's own deadline.
 * The change is used if the course has a time zone. Otherwise the status is, as far as the change bears it out.
 */
function moodleTime(status: string, shown: number, { timeZone, late }: Course): number {
  const due = Date.parse(late.due ?? "");
  const lateBy = 1000 * parseDuration(status.replace(/[^-]*early/i, ""));
  // Moodle rounds a duration down.
  const byStatus = due + lateBy + 1000;
  const gap = Math.abs(byStatus - shown);
  if (timeZone && shown) return lateBy > 0 && gap < HOUR ? Math.max(byStatus, shown) : shown;
  if (shown < due - ZONE_GAP) return shown;
  // A draft is "overdue" until the worksheet's download, and Moodle may have another deadline than the course.
  if (lateBy !== 0) return gap > ZONE_GAP ? NaN : byStatus;
  return status === "" || shown > due + ZONE_GAP ? NaN : Math.min(shown || due, due);
}

function worksheetTimes({ columns, rows, identity }: List, course: Course): StatedTime[] {
  const named = columns.findIndex((header) => /^(status|statut|estado|stato)$/.test(header));
  const status = named >= 0 ? named : Math.max(...identity) + 1;
  const isModified = (header: string): boolean =>
    /modif|geändert|änderung|gewijzigd|更新|修改|измен/.test(header);
  const modified = columns.findIndex((header) => isModified(header) && !header.endsWith("(grade)"));
  const zone = course.timeZone ?? DateTime.fromISO(course.late.due ?? "", { setZone: true }).zoneName;
  return rows.flatMap(({ person, cells }): StatedTime | [] => {
    const isWords =
      /\p{L}/u.test(cells[status] ?? "") && !/^(group|gruppe|groupe|grupo)$/.test(columns[status]);
    const text = isWords ? cells[status] : "";
    const shown = Date.parse(parseTime(cells[modified] ?? "", zone) ?? "");
    const isAbsent = /^no submission/i.test(text) || (cells[modified] === "-" && !(parseDuration(text) > 0));
    if (isAbsent || (/overdue/i.test(text) && !shown)) return [];
    // The only date in a status is that of an extension. It is on the same clock as the change.
    const extension = text.split(" - ").find((part) => /\d{4}/.test(part));
    const extendedTo = extension && parseTime(extension, zone);
    const time = extension ? extendedTo && shown : moodleTime(text, shown, course);
    return time ? { person, time: new Date(time).toISOString(), timeFrom: "Moodle", extendedTo } : [];
  });
}

/** A report of Canvas's may cover several assignments, or be another one's. */
function rowsOfAssignment({ table, columns, rows }: List, { assignment = "", assignments }: Course): Row[] {
  const column = columns.findIndex((header) => /^assignment([ _](name|title))?$/.test(header));
  const names = [...new Set(rows.map(({ cells }) => cells[column] ?? ""))];
  const own = rows.filter(
    ({ cells }) => assignment !== "" && foldText(cells[column] ?? "") === foldText(assignment),
  );
  if (own.length > 0) return own;
  const mentioned = assignments.filter(({ name }) => lettersOf(names[0]).includes(lettersOf(name)));
  if (names.length === 1 && (mentioned.length === 0 || mentioned.some(({ name }) => name === assignment)))
    return rows;
  throw new UserError(
    `${table.name} has the times of ${names.join(", ")}. Give the rows of this assignment only.`,
  );
}

export function readTimes(list: List, course: Course): StatedTime[] {
  if (list.isWorksheet) return worksheetTimes(list, course);
  const { table, columns } = list;
  const column = TIME_HEADERS.map((it) => columns.findIndex((header) => it.test(header))).find((i) => i >= 0);
  if (column === undefined) throw new UserError(`${table.name} needs the columns student and time.`);
  const isCanvas = columns.some((header) => /^(submitted[ _](at|date)|sis user id|course id)$/.test(header));
  const timeFrom = columns.includes("submission id") ? "Gradescope" : isCanvas ? "Canvas" : "instructor";
  return rowsOfAssignment(list, course).flatMap(({ person, cells, row }) => {
    if (/^(-|n\/a)?$/i.test(cells[column])) return [];
    const time = parseTime(cells[column], course.timeZone);
    if (time) return { person, time, timeFrom, version: cells[columns.indexOf("version")] || undefined };
    const cure = parseTime(cells[column], "utc")
      ? "says no time zone. Set timeZone in the course file, or write it"
      : "is not surely one day and hour. Write it";
    throw new UserError(
      `${table.name}, row ${row + 1}: "${cells[column]}" ${cure} like 2030-03-01T23:59+01:00.`,
    );
  });
}

/**
 * Gives a delivery its time. The instructor's word replaces any other. A system's replaces git's and a later one
 * of its own, and a time that another version has already can't be this one's too: the sheet is then an old one.
 */
function stateTime(handIn: HandIn, { time, timeFrom, version, extendedTo }: StatedTime): void {
  const { deliveries } = handIn;
  handIn.extendedTo = extendedTo ?? handIn.extendedTo;
  const work = version ?? deliveries[deliveries.length - 1].work;
  const delivery = deliveries.findLast((it) => it.work === work);
  const isUsed = deliveries.some(
    (it) => it.time === time && it.timeFrom !== "git" && (it.work === work || version === undefined),
  );
  if (!delivery || isUsed) return;
  const isBetter =
    timeFrom === "instructor" ||
    delivery.time === undefined ||
    delivery.timeFrom === "git" ||
    (delivery.timeFrom !== "instructor" && time < delivery.time);
  if (isBetter) Object.assign(delivery, { time, timeFrom });
}

/** A row names a hand-in, or a student. A student who has none of their own stands for their group's. */
export function stateTimes(
  stated: StatedTime[],
  roster: Roster,
  { teams, names }: Teams,
  assignment?: string,
): void {
  const handIns = [...names.keys()];
  const named = ({ moodle, name }: Person): HandIn | undefined =>
    handIns.find((it) =>
      moodle ? it.authors?.[0].moodle === moodle : it.name === name && names.get(it) === name,
    );
  const others = stated.filter(({ person }) => !named(person));
  const students = matchPeople(
    roster,
    others.map(({ person }) => person),
    assignment,
  );
  for (const one of stated) {
    const student = students[others.indexOf(one)];
    const team = teams.find(({ members }) => student && members.includes(student))?.handIns ?? [];
    const own = team.filter((handIn) => names.get(handIn) === student?.id);
    const holders = (own.length > 0 ? own : team).filter(
      ({ records }) => !one.version || one.version in records,
    );
    const handIn = named(one.person) ?? greatest(holders, ({ collectedAt = "" }) => collectedAt);
    if (handIn) stateTime(handIn, one);
  }
}
