// How late a moment is, and what that costs.
import { DateTime } from "luxon";
import type { Course } from "./course-file";

type Policy = Pick<Course, "late" | "timeZone">;

const MINUTE = 60_000;

/** The days begun since `due`. A day ends at the deadline's hour on the course's clock, so one may have 23 or 25 hours. */
export function daysLate(time: string, due: string | null, { late, timeZone }: Policy): number {
  if (due === null || Date.parse(time) - Date.parse(due) <= late.graceMinutes * MINUTE) return 0;
  const zone = timeZone ?? "utc";
  return Math.ceil(DateTime.fromISO(time, { zone }).diff(DateTime.fromISO(due, { zone }), "days").days);
}

/** The percentage of the points earned that so many days cost. */
export function latePercent(days: number, { late }: Policy): number {
  return Math.min(late.maxPercent, Math.ceil(days) * late.percentPerDay);
}

export const hasLatePolicy = (course: Policy): boolean => latePercent(1, course) > 0;
