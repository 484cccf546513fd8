// What would cost points if the work were handed in now: for `mtlab submit`, and for Hand in on the site.
import type { NamedNotebook } from "../answers/find";
import { orderWarnings } from "../answers/pack";
import { type Course, isGraded } from "../course/course-file";
import type { LessonProgress } from "./check-saved";
import { isWrong } from "./standing";

function lessonWarnings(lesson: LessonProgress, { name, notebook }: NamedNotebook, course: Course): string[] {
  const { exercises, questions } = lesson;
  if (!lesson.isBegun) return [];
  const listed = (what: string, items: { id: string }[]): string | false =>
    items.length > 0 && `${name}: ${what}: ${items.map(({ id }) => id).join(", ")}.`;
  const blocked = exercises.filter(({ status }) => status === "blocked");
  return [
    listed(
      "unfinished",
      exercises.filter(({ status }) => status === "not-written"),
    ),
    listed("not right yet", exercises.filter(isWrong)),
    ...[...new Set(blocked.map(({ cause }) => cause))].map((earlier) =>
      listed(
        `can't be checked until ${earlier} passes`,
        blocked.filter(({ cause }) => cause === earlier),
      ),
    ),
    listed(
      "questions not answered",
      questions.filter(({ answered, isTooShort }) => !answered && !isTooShort),
    ),
    listed(
      "too short to be an answer, but handed in as it is",
      questions.filter(({ isTooShort }) => isTooShort),
    ),
    ...orderWarnings({ name, notebook }, course),
  ].filter((warning) => warning !== false);
}

export function handInWarnings(
  lessons: LessonProgress[],
  notebooks: NamedNotebook[],
  course: Course,
): string[] {
  const warnings: string[] = [];
  const graded = lessons.filter(({ lesson }) => isGraded(course, lesson));
  const untouched = graded.filter((lesson) => lesson.file && !lesson.isBegun).map(({ lesson }) => lesson);
  if (untouched.length > 0) warnings.push(`Not begun: ${untouched.join(", ")}.`);
  for (const lesson of graded) {
    const found = notebooks.find(({ name }) => name === lesson.file);
    warnings.push(
      ...(found ? lessonWarnings(lesson, found, course) : [`There is no notebook for ${lesson.lesson}.`]),
    );
  }
  return warnings;
}
