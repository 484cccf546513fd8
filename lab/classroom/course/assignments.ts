// A term is a course file with assignments. Releasing and grading each see it as an ordinary, smaller course.
import { UsageError } from "../../shared/errors";
import { foldText } from "../../shared/text";
import type { Assignment, Course } from "./course-file";

function placeOf({ assignments }: Course, name: string): number {
  const place = assignments.findIndex((assignment) => foldText(assignment.name) === foldText(name));
  if (place >= 0) return place;
  throw new UsageError(
    assignments.length > 0
      ? `There is no assignment "${name}". The course file has: ${assignments.map((it) => it.name).join(", ")}.`
      : `There is no assignment "${name}": the course file lists none under "assignments".`,
  );
}

const lessonsOf = (assignments: Assignment[]): number[] =>
  assignments.flatMap(({ lessons }) => lessons).sort((a, b) => a - b);

/** The course that grades one assignment. Its lessons are unlocked after its deadline, so they keep their points. */
export function forAssignment(course: Course, name: string): Course {
  const { lessons, due, name: assignment } = course.assignments[placeOf(course, name)];
  return { ...course, assignment, lessons, unlocked: [], late: { ...course.late, due } };
}

/** The course that is handed out with an assignment, and the lessons of the later ones. */
export function upToAssignment(course: Course, name: string): { course: Course; withheld: number[] } {
  const assignments = course.assignments.slice(0, placeOf(course, name) + 1);
  return {
    course: { ...course, assignments, lessons: lessonsOf(assignments) },
    withheld: lessonsOf(course.assignments.slice(assignments.length)),
  };
}

export const titleOf = ({ title, assignment }: Course): string =>
  assignment ? `${title} (${assignment})` : title;

/** By deadline. One that has none comes last. */
export function inOrderOfDeadline({ assignments }: Course): Assignment[] {
  const time = ({ due }: Assignment): number => (due ? Date.parse(due) : Number.MAX_VALUE);
  return assignments.toSorted((a, b) => time(a) - time(b));
}

/** The assignments that are not yet due, the next first, or else the last that was. */
export function currentAssignments(course: Course, now: Date = new Date()): Assignment[] {
  const all = inOrderOfDeadline(course);
  const open = all.filter(
    ({ due }) => !due || Date.parse(due) + course.late.graceMinutes * 60_000 >= now.getTime(),
  );
  return open.length > 0 ? open : all.slice(-1);
}

/** The course without what names a student, or a place on the instructor's computer. */
export function withoutPrivate(course: Course): Course {
  return { ...course, scores: [], extensions: [], excused: [], model: { ...course.model, sentences: null } };
}
