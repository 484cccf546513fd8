// A student's progress as a terminal shows it: a line for each lesson, and the reasons under it.
import { sum } from "d3-array";
import { printable } from "../../shared/terminal";
import type { Catalog } from "../course/catalog";
import type { CourseProgress, LessonProgress } from "./check-saved";
import { signOf } from "./render";

type Checked = LessonProgress["exercises"][number];

export const isWrong = ({ status }: Checked): boolean => status === "failed" || status === "error";
const isRight = ({ status }: Checked): boolean => status === "passed";

function lessonLines(
  { lesson, file, isBegun, exercises, questions }: LessonProgress,
  width: number,
  isNamed: boolean,
): string[] {
  const signs = exercises.map(({ status }) => signOf(status)).join("");
  const marked = questions.filter(({ mark }) => mark !== undefined);
  const counts = [
    exercises.length > 0 && `${exercises.filter(isRight).length} of ${exercises.length} passed`,
    questions.length > 0 &&
      `${questions.filter(({ answered }) => answered).length} of ${questions.length} questions answered`,
    marked.length > 0 &&
      `you gave yourself ${sum(marked, (it) => it.mark)} of ${sum(marked, (it) => it.points)} points`,
    !file && "no notebook found",
  ];
  const reasons = exercises
    .filter((it) => isWrong(it) || (isRight(it) && it.details.length > 0))
    .flatMap(({ id, status, message, details }) => [
      `    ${signOf(status)} ${id}: ${printable(message)}`,
      ...details.map((detail) => `      ${printable(detail)}`),
    ]);
  const waiting = exercises.filter(({ status }) => status === "blocked");
  return [
    `${lesson.padEnd(width)}  ${signs.padEnd(10)}  ${counts.filter(Boolean).join(", ")}`.trimEnd(),
    ...reasons,
    ...questions.flatMap(({ id, isTooShort }) =>
      isTooShort
        ? `    ${signOf("not-written")} ${id}: That is too short to be an answer. Write at least a sentence.`
        : [],
    ),
    ...(isNamed || isBegun ? waiting : []).flatMap(({ id, status, cause, message, details }, i) => {
      const isSaid =
        exercises.some((it) => it.id === cause) || waiting.findIndex((it) => it.cause === cause) < i;
      const why = isSaid ? [] : [message, details[0]].map((sentence) => `      ${printable(sentence)}`);
      return [`    ${signOf(status)} ${id}: waits for ${cause}`, ...why];
    }),
  ];
}

/** Of the whole course, a lesson that has not been begun gets one line. `isNamed` says that these were asked for. */
export function progressText({ lessons }: CourseProgress, catalog: Catalog, isNamed = false): string {
  const width = Math.max(0, ...lessons.map(({ lesson }) => lesson.length));
  const all = lessons.flatMap(({ lesson, file, exercises }) =>
    exercises.map((it) => ({ ...it, file: file ?? `${lesson}.ipynb` })),
  );
  const next = all.find((exercise) => !isRight(exercise));
  const fileOf = (id: string): string =>
    all.find((it) => it.id === id)?.file ?? `${catalog.exercise(id).lesson}.ipynb`;
  const advice = next ? ` Next: ${next.cause ?? next.id}, in ${fileOf(next.cause ?? next.id)}.` : "";
  const total = `${all.filter(isRight).length} of ${all.length} checks pass.${advice}`;
  return [...lessons.flatMap((lesson) => lessonLines(lesson, width, isNamed)), "", total].join("\n");
}
