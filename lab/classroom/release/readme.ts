// A student copy's README: what this course has, what earns points, and by when.
import type { LessonEntry } from "../course/catalog";
import { catalogOf, type Course, gradesModel, isGraded, modelPoints } from "../course/course-file";
import { lessonsBehind } from "../answers/saved-answers";
import { aim } from "../course/aim";
import { dueInWords } from "./deadline";
import { template } from "./kit";

/** What `mtlab translate` calls. */
const TRANSLATING = ["transformer", "startCache", "decodeStep", "beamSearch"];

const listed = (items: string[]): string => new Intl.ListFormat("en-GB").format(items);
const paragraphs = (...texts: (string | false | null)[]): string => texts.filter(Boolean).join("\n\n");

/** Such as `lessons 4, 5 and 7`. */
function named(some: LessonEntry[]): string {
  return `lesson${some.length === 1 ? "" : "s"} ${listed(some.map(({ number }) => String(number)))}`;
}

/** A course file names every target and the model's thresholds, but each counts only if its lesson does. */
function whatIsGraded(course: Course): string {
  const graded = catalogOf(course).lessons.filter(({ id }) => isGraded(course, id));
  if (graded.length === 0) return "Nothing in this copy earns points.";
  const targets = graded.flatMap(({ exercises }) => exercises.filter(({ kind }) => kind === "target"));
  return [
    `You earn points for the exercises and written questions of ${named(graded)}.`,
    targets.length > 0 &&
      `So you do for their targets (${listed(targets.map(({ id }) => id))}): checks in which your code runs the trained model.`,
    gradesModel(course)
      ? `The model that you train in the project earns up to ${modelPoints(course, Infinity)} points. It must translate from \`${course.model.sourceLang}\` to \`${course.model.targetLang}\`.`
      : "No trained model is graded.",
  ]
    .filter(Boolean)
    .join(" ");
}

function deadlines({ assignments, late }: Course): string | null {
  if (assignments.length === 0) return late.due && `Your work is due on ${dueInWords(late.due)}.`;
  const rows = assignments.map(
    ({ name, lessons: numbers, due, weight }) =>
      `| ${name} | ${numbers.join(", ")} | ${due ? dueInWords(due) : ""} | ${weight} |`,
  );
  return ["| Assignment | Lessons | Due | Weight |", "| --- | --- | --- | --: |", ...rows].join("\n");
}

export function readme(course: Course, chosen: LessonEntry[], supplied: LessonEntry[]): string {
  const { percentPerDay, maxPercent, slipDays } = course.late;
  const catalog = catalogOf(course);
  const isAllOwn = chosen.every(({ isOwn }) => isOwn);
  const isTerm = course.assignments.length > 0;
  const behind = lessonsBehind(catalog, TRANSLATING);
  const toWrite = chosen.filter(({ id }) => behind.includes(id) && isGraded(course, id));
  const waits = behind.some((id) => ![...chosen, ...supplied].some((lesson) => lesson.id === id));
  const values: Record<string, string> = {
    title: course.title,
    aim: aim(course, chosen),
    translating: isAllOwn
      ? ""
      : paragraphs(
          "Run other commands here with `npx`. This one translates:",
          '```sh\nnpx mtlab translate "Le chat dort."\n```',
          waits
            ? "It runs your own code, so it works only once you have done lessons that come later."
            : toWrite.length > 0
              ? `It runs your own code, so it works only once the exercises of ${named(toWrite)} pass and are saved.`
              : "It runs the answers in `supplied/`, so it works from the start.",
        ),
    lessons: paragraphs(
      chosen
        .map(({ id, number, title }) => `- [Lesson ${number}: ${title}](notebooks/${id}.ipynb)`)
        .join("\n"),
      !isAllOwn &&
        catalog.lessons.some((lesson) => !lesson.isElective && !chosen.includes(lesson)) &&
        `This course has ${named(chosen)}, out of a series of ${catalog.lessons.length}. ` +
          (isTerm
            ? "Later assignments come as a new release, which `npx mtlab update` takes in without touching your answers."
            : "The text also mentions the others, which are not in this copy and are not asked of you."),
      supplied.length > 0 &&
        `\`supplied/\` holds the reference answers of ${named(supplied)}: the code alone, without the lesson's text. ` +
          `Your notebooks and the commands call them where they need them${isTerm ? "" : ", and they earn no points"}.`,
    ),
    rules: paragraphs(
      whatIsGraded(isTerm ? { ...course, unlocked: [] } : course),
      deadlines(course),
      percentPerDay > 0 && `Each day late costs ${percentPerDay}% of your points, up to ${maxPercent}%.`,
      slipDays > 0 &&
        `Your first ${slipDays === 1 ? "day late costs" : `${slipDays} days late cost`} nothing, counted over the whole term.`,
      course.groupSize > 1 &&
        `Up to ${course.groupSize} of you may hand in together. Name each partner, as in \`npx mtlab submit --with "Their Name"\`.`,
      course.runInOrder &&
        "A notebook earns points only if it was last run from top to bottom. " +
          'Before you hand in, choose "Restart Kernel and Run All Cells", and save.',
    ),
  };
  return template("README.md")
    .replace(/\{\{(\w+)\}\}/g, (_, name: string) => values[name])
    .replace(/\n{3,}/g, "\n\n");
}
