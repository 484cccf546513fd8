// The deadline, as students are told of it.
import { currentAssignments, forAssignment } from "../course/assignments";
import type { Course } from "../course/course-file";
import { daysLate, latePercent } from "../course/lateness";

/** Such as `Sunday 20 December 2026 at 23:59 (UTC+01:00)`: in the zone in which the instructor wrote it. */
export function dueInWords(due: string): string {
  const [day, time, zone] = [new Date(due.slice(0, 10)), due.slice(11, 16), /[+-]\d\d:\d\d$/.exec(due)];
  const name = (part: Intl.DateTimeFormatOptions): string =>
    day.toLocaleDateString("en", { ...part, timeZone: "UTC" });
  const date = [name({ weekday: "long" }), day.getUTCDate(), name({ month: "long" }), day.getUTCFullYear()];
  return `${date.join(" ")} at ${time} (UTC${zone?.[0] ?? ""})`;
}

/** When the work is due or, once that has passed, what handing it in now costs. Nothing if there is no deadline. */
export function deadlineNote(
  course: Pick<Course, "late" | "timeZone" | "assignment">,
  now: Date = new Date(),
): string | undefined {
  const { late, assignment } = course;
  if (!late.due) return undefined;
  const [when, what] = [dueInWords(late.due), assignment ? ` for the assignment "${assignment}"` : ""];
  if (now.getTime() <= Date.parse(late.due)) return `Your work${what} is due on ${when}.`;
  const passed = `The deadline${what} passed on ${when}.`;
  const days = daysLate(now.toISOString(), late.due, course);
  if (days === 0) return `${passed} Hand in now: the grace period ends ${late.graceMinutes} min after it.`;
  const percent = Number(latePercent(days, course).toFixed(2));
  const unless = late.slipDays > 0 ? `, unless you have slip days left (${late.slipDays} for the term)` : "";
  const cost = percent > 0 ? `, which costs ${percent}% of its points${unless}` : "";
  return `${passed} Work handed in now is ${days} ${days === 1 ? "day" : "days"} late${cost}.`;
}

/** The deadlines of these lessons or, with none named, those that are still to come or else the last. */
export function deadlineNotes(course: Course, lessonIds: string[] = [], now: Date = new Date()): string[] {
  const named = course.assignments.filter(({ lessons }) =>
    lessonIds.some((id) => lessons.includes(parseInt(id))),
  );
  const meant = lessonIds.length > 0 ? named : currentAssignments(course, now);
  const courses =
    course.assignments.length > 0 ? meant.map(({ name }) => forAssignment(course, name)) : [course];
  return courses.flatMap((one) => deadlineNote(one, now) ?? []);
}
