// When an assignment is over for everybody. Until then no sheet may show a reference answer.
import { max } from "d3-array";
import { DateTime } from "luxon";
import { UsageError } from "../../shared/errors";
import type { Course } from "../course/course-file";
import { hasLatePolicy } from "../course/lateness";
import type { HandIn } from "../ledger/ledger";

/**
 * Why the reference answers must stay secret at `now`, if they must. The assignment is over once the last extension,
 * the slip days and the days on which the penalty still grows have passed. `isClosed` is the instructor's word that no
 * more work is taken. It ends those last days, or stands in for a due date, and overrules no deadline.
 */
export function whyStillOpen(
  course: Course,
  handIns: Pick<HandIn, "extendedTo">[],
  isClosed: boolean,
  now: Date = new Date(),
): string | undefined {
  const { late, timeZone } = course;
  const deadlines = [
    late.due,
    ...course.extensions.flatMap(({ assignment, due }) => (assignment === course.assignment ? due : [])),
    ...handIns.map(({ extendedTo }) => extendedTo),
  ];
  const last = max(deadlines, (due) => (due ? Date.parse(due) : undefined));
  function runsUntil(days: number): string | undefined {
    if (last === undefined) return undefined;
    const end = DateTime.fromMillis(last, { zone: timeZone ?? "utc" }).plus({
      days,
      minutes: late.graceMinutes,
    });
    return now.getTime() > end.toMillis()
      ? undefined
      : end.toFormat("yyyy-MM-dd HH:mm ZZZZ", { locale: "en" });
  }
  const onTime = runsUntil(late.slipDays);
  if (onTime) {
    const why = `With extensions and slip days, work may still come on time until ${onTime}.`;
    if (isClosed) throw new UsageError(`${why} Leave --closed out, or change the course file.`);
    return why;
  }
  if (isClosed) return undefined;
  const cure = "If you take no more work, give --closed.";
  if (late.due === null) return `The course file gives no due date. ${cure}`;
  const lateDays = hasLatePolicy(course)
    ? Math.min(3650, Math.ceil(late.maxPercent / late.percentPerDay))
    : 0;
  const withPenalty = runsUntil(late.slipDays + lateDays);
  return withPenalty && `Late work may still come until ${withPenalty}. ${cure}`;
}
