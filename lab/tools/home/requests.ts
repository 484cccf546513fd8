// Answers the home page, from the files of the working folder: in a kernel for JupyterLab, in a worker for the site.
import type { NamedNotebook } from "../../classroom/answers/find";
import { aim } from "../../classroom/course/aim";
import type { ExerciseEntry, LessonEntry } from "../../classroom/course/catalog";
import { catalogOf } from "../../classroom/course/course-file";
import { gradeIdOf } from "../../classroom/notebook/read";
import { seemsToDeclare } from "../../classroom/notebook/recognize";
import { type History, readPractice, writePractice } from "../../classroom/practice/history";
import { HISTORY_FILE } from "../../classroom/practice/history-file";
import {
  currentQuestion,
  type Material,
  QUESTIONS_A_DAY,
  reviewsOn,
  takeReply,
} from "../../classroom/practice/practice";
import { dayOf, strengthOf } from "../../classroom/practice/schedule";
import { deadlineNotes } from "../../classroom/release/deadline";
import { createRunner } from "../../classroom/sandbox/runner";
import { messageOf } from "../../shared/errors";
import { materialOf } from "./material";
import type { ExerciseView, LessonView, Overview, Place, PracticeView, Requests } from "./page/overview";
import { pathsThrough } from "./paths";
import { NOTEBOOKS, type SavedWork, savedWork } from "./saved-work";

const runner = createRunner();

/** The cell whose definition counts, or else the one that was handed out for it. */
function placeOf({ id, functions }: ExerciseEntry, { name, notebook: { cells } }: NamedNotebook): Place {
  const defining = cells.findLastIndex(
    ({ cell_type, source }) =>
      cell_type === "code" && seemsToDeclare(source).some((it) => functions.includes(it)),
  );
  const cell = [defining, cells.findIndex((it) => gradeIdOf(it) === id)].find((index) => index >= 0);
  return { path: `${NOTEBOOKS}/${name}`, cell };
}

function exerciseView(entry: ExerciseEntry, { own, verdictOf }: SavedWork): ExerciseView {
  const { status = "checking", message = "", cause } = verdictOf(entry) ?? {};
  const notebook = own.lessons.get(entry.lesson);
  const why = cause
    ? `It waits for “${entry.catalog.exercise(cause).title}”.`
    : status === "passed"
      ? ""
      : message;
  return { id: entry.id, title: entry.title, status, why, place: notebook && placeOf(entry, notebook) };
}

function lessonViews(saved: SavedWork): LessonView[] {
  return saved.progress().map(({ lesson, file, isBegun, questions }) => {
    const { number, title, summary, minutes, isElective, after, exercises } = catalogOf(saved.course).lesson(
      lesson,
    ) as LessonEntry;
    return {
      ...{ number, title, summary, minutes, isElective, after, isBegun },
      place: file ? { path: `${NOTEBOOKS}/${file}` } : undefined,
      exercises: exercises.map((entry) => exerciseView(entry, saved)),
      questions: { answered: questions.filter(({ answered }) => answered).length, all: questions.length },
    };
  });
}

function practiceView(saved: SavedWork, now: Date): PracticeView {
  try {
    const history = readPractice(HISTORY_FILE);
    const today = reviewsOn(history, now).map(({ result }) => result);
    const ideas = [...materialOf(saved, runner)].map(([id, { entry }]) => ({
      title: entry.title,
      strength: strengthOf(id, history.reviews, dayOf(now)),
    }));
    return { today, left: Math.max(0, QUESTIONS_A_DAY - today.length), ideas };
  } catch (error) {
    return { today: [], left: 0, ideas: [], trouble: messageOf(error) };
  }
}

async function overview(): Promise<Overview> {
  await runner.stop(); // practice is over, and its sandbox takes memory
  const saved = savedWork();
  const { course, notes } = saved;
  const lessons = lessonViews(saved);
  const listed = catalogOf(course).lessons.filter(({ number }) => lessons.some((it) => it.number === number));
  const practice = practiceView(saved, new Date());
  return {
    title: course.title,
    aim: aim(course, listed),
    deadlines: deadlineNotes(course),
    notes,
    lessons,
    paths: pathsThrough(listed),
    practice,
  };
}

/** Takes a step of practice, and stores what that changed. */
async function practise<Result>(
  step: (history: History, material: Material) => Promise<Result>,
): Promise<Result> {
  const saved = savedWork();
  while (await saved.checkNext(({ kind }) => kind === "exercise"));
  const history = readPractice(HISTORY_FILE);
  const before = JSON.stringify(history);
  const result = await step(history, materialOf(saved, runner));
  if (JSON.stringify(history) !== before) writePractice(HISTORY_FILE, history);
  return result;
}

export const REQUESTS = {
  overview,
  checkNext: () => savedWork().checkNext().then(overview),
  question: () => practise((history, material) => currentQuestion(history, material, new Date())),
  reply: (reply) => practise((history, material) => takeReply(history, material, reply, new Date())),
} satisfies Requests;
