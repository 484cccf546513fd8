// A whole run of `mtlab quiz`. A sheet that has been made is kept for good, since it may have been printed.
import { max } from "d3-array";
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { UsageError, UserError } from "../../shared/errors";
import { type Job, runJobs } from "../../shared/node/jobs";
import { whileLocked } from "../../shared/node/lock";
import { writeAtomic } from "../../shared/node/write";
import { say } from "../../shared/terminal";
import { titleOf } from "../course/assignments";
import { catalogOf, isGraded } from "../course/course-file";
import { courseSeed } from "../course/seed";
import { readSettings, rosterFolder, writeSettings } from "../records/grades-folder";
import {
  ANSWERS_FILE,
  isQuizFolder,
  type Quiz,
  QUIZ_FILE,
  QUIZ_VERSION,
  type QuizSheet,
  readQuiz,
  saveReplies,
  type SetQuestion,
  writeQuiz,
} from "../records/quiz";
import { studentFolder } from "../records/record";
import { digest } from "../records/setup-hash";
import { isSamePath } from "../reports/inputs";
import { matchPeople } from "../roster/match";
import { byName, someNames } from "../roster/person";
import { whyStillOpen } from "./closing";
import { exercisesIn, makePlan, makeSheet, type Setting, type Sitter } from "./make-sheet";
import { keyPage, oralPage, sheetsPage } from "./pages";
import { type CourseOptions, type GradedClass, readClass } from "./sitters";

const USUAL_QUESTIONS = { written: 5, oral: 3 };
const MAX_ATTEMPTS = 3;
const OUR_FILES = ["sheets", "sheets.html", "key.html", "oral", "oral.html", ANSWERS_FILE];

const SHEETS: Job<Sitter, Setting, SetQuestion[]> = {
  label: "Making sheets",
  module: "dist/lab/classroom/quiz/make-sheet.js",
  name: "makeSheet",
  load: async () => makeSheet,
};

export interface QuizOptions extends CourseOptions, Partial<Omit<Quiz["choice"], "isOral">> {
  out: string;
  oral?: boolean;
  /** No more work is taken. */
  closed?: boolean;
  jobs?: number;
}

export interface QuizRun {
  /** Every sitter, with no questions if they got no sheet. */
  sheets: Pick<QuizSheet, "student" | "questions">[];
  /** Those who got none through a fault of the machine or of the kit. */
  failures: string[];
}

const relative = (from: string, to: string): string => path.relative(from, to).replaceAll("\\", "/");

/** Unless some are `named`, those that the class has done: at least half as many have begun each as the most begun one. */
function lessonsOf({ course, sitters }: GradedClass, named?: number[]): number[] {
  const has = (lesson: number): string[] => exercisesIn(catalogOf(course), [lesson]).map(({ id }) => id);
  const graded = course.lessons.filter((lesson) => isGraded(course, lesson) && has(lesson).length > 0);
  if (graded.length === 0) throw new UserError("The lessons that were graded have no exercise to ask about.");
  if (named?.some((lesson) => !graded.includes(lesson)))
    throw new UsageError(
      `--lessons takes some of the graded lessons that have exercises: ${graded.join(", ")}.`,
    );
  const begun = (lesson: number): number =>
    sitters.filter(({ passed }) => passed.some((id) => has(lesson).includes(id))).length;
  return named ?? graded.filter((lesson) => 2 * begun(lesson) >= (max(graded, begun) as number));
}

/** An oral that follows a written quiz asks other questions. */
const seedOf = ({ draw, isOral }: Quiz["choice"]): string => digest(["quiz", courseSeed(), draw, isOral]);

async function newQuiz(graded: GradedClass, { out, oral, ...given }: QuizOptions): Promise<Quiz> {
  const { course, folder } = graded;
  const taken = [...OUR_FILES, "grades.csv"].find((name) => fs.existsSync(path.join(out, name)));
  if (taken)
    throw new UsageError(`${out} has a ${taken}, and no ${QUIZ_FILE}. Name a new folder with --out.`);
  const choice = {
    questions: given.questions ?? USUAL_QUESTIONS[oral ? "oral" : "written"],
    lessons: lessonsOf(graded, given.lessons),
    draw: given.draw ?? 1,
    isOral: Boolean(oral),
  };
  const plan = await makePlan(
    exercisesIn(catalogOf(course), choice.lessons),
    choice.questions,
    seedOf(choice),
  );
  if (plan.length === 0)
    throw new UserError(
      `No question can be made on lessons ${choice.lessons.join(", ")}. Choose others with --lessons.`,
    );
  const about = { title: titleOf(course), assignment: course.assignment, grades: relative(out, folder) };
  return { version: QUIZ_VERSION, ...about, choice, plan, sheets: [] };
}

function earlierQuiz({ course, folder }: GradedClass, options: QuizOptions): Quiz {
  const quiz = readQuiz(options.out);
  const cure = "Its sheets may have been printed, so they stay. Name a new folder with --out.";
  const source = path.join(options.out, quiz.grades);
  if (quiz.assignment !== course.assignment || (fs.existsSync(source) && !isSamePath(source, folder)))
    throw new UsageError(`${options.out} holds a quiz on ${source}. ${cure}`);
  for (const flag of ["questions", "lessons", "draw"] as const)
    if (options[flag] !== undefined && !isDeepStrictEqual(options[flag], quiz.choice[flag]))
      throw new UsageError(
        `${options.out} holds a quiz that was made with --${flag} ${quiz.choice[flag]}. ${cure}`,
      );
  return { ...quiz, grades: relative(options.out, folder) };
}

/** Letters first, so that no spreadsheet takes it for a number or a date. */
const idOf = (questions: SetQuestion[]): string => `QZ${digest(questions).slice(0, 6).toUpperCase()}`;

/** Adds a sheet for each of `sitters` who can have one. Gives the failures. */
async function addSheets(
  quiz: Quiz,
  sitters: GradedClass["sitters"],
  setting: Setting,
  jobs?: number,
): Promise<string[]> {
  const failures: string[] = [];
  const twins: GradedClass["sitters"] = [];
  for (const [i, outcome] of (await runJobs(SHEETS, sitters, setting, jobs)).entries()) {
    const { student, name, work, attempt } = sitters[i];
    if ("failure" in outcome) failures.push(`${student}: ${outcome.failure}`);
    else if (outcome.result.length > 0) {
      const sheet = { student, name, work, id: idOf(outcome.result), questions: outcome.result };
      const twin = quiz.sheets.find(({ id }) => id === sheet.id);
      if (twin && attempt + 1 < MAX_ATTEMPTS) twins.push({ ...sitters[i], attempt: attempt + 1 });
      else quiz.sheets.push(sheet);
    }
  }
  return twins.length > 0 ? [...failures, ...(await addSheets(quiz, twins, setting, jobs))] : failures;
}

function writePages(out: string, quiz: Quiz, isOral: boolean): void {
  const write = (name: string, page: string): void =>
    writeAtomic(path.join(out, name), page, { isCopy: true });
  for (const [name, pageOf] of Object.entries({ sheets: sheetsPage, oral: oralPage })) {
    if ((name === "oral") !== isOral && !fs.existsSync(path.join(out, `${name}.html`))) continue;
    write(`${name}.html`, pageOf(quiz.title, quiz.sheets));
    for (const sheet of quiz.sheets)
      write(`${name}/${studentFolder(sheet.student)}.html`, pageOf(quiz.title, [sheet]));
  }
  write("key.html", keyPage(quiz));
}

type Seat = GradedClass["sitters"][0] & { sheet?: QuizSheet };

function warningsAbout({ plan, choice, sheets }: Quiz, seats: Seat[], stillOpen?: string): string[] {
  const mixOf = (slots: Quiz["plan"]): string =>
    slots
      .map(({ kind, lesson }) => `${kind} ${lesson}`)
      .sort()
      .join();
  const those = (what: string, test: (sheet: QuizSheet, seat: Seat) => boolean): string | false => {
    const names = seats.flatMap((seat) => (seat.sheet && test(seat.sheet, seat) ? seat.student : []));
    return names.length > 0 && `${what}: ${someNames(names)}.`;
  };
  const without = seats.flatMap(({ student, sheet }) => (sheet ? [] : student));
  return [
    plan.length < choice.questions &&
      `These lessons allow only ${plan.length} questions of which none gives away another's key, and not ${choice.questions}.`,
    stillOpen &&
      `No reference answer is shown yet. ${stillOpen} Collect the sheets, which show right answers.`,
    without.length > 0 && `No sheet yet, for want of a passing answer to ask about: ${someNames(without)}.`,
    those(
      `Fewer questions than the others${stillOpen ? " (for full sheets, make the quiz in a new folder once the assignment is over)" : ""}`,
      ({ questions }) => questions.length < plan.length,
    ),
    those(
      "Another mix of kinds or lessons, since their code allows no better",
      ({ questions }) => questions.length === plan.length && mixOf(questions) !== mixOf(plan),
    ),
    those("With questions on the reference answers", ({ questions }) =>
      questions.some(({ isOwn }) => !isOwn),
    ),
    those("The same questions as someone else", (own) => sheets.some((it) => it !== own && it.id === own.id)),
    those("Made from other work than counts now, and kept", (sheet, seat) => sheet.work !== seat.work),
  ].filter((warning) => typeof warning === "string");
}

async function saveQuiz(quiz: Quiz, { course, folder }: GradedClass, options: QuizOptions): Promise<void> {
  const { out, oral = false } = options;
  writeQuiz(out, quiz);
  writePages(out, quiz, oral);
  saveReplies(out, quiz, undefined, options.encoding);
  await whileLocked(rosterFolder(folder, course.assignment), () => {
    const quizzes = readSettings(folder)?.quizzes ?? [];
    if (!quizzes.includes(relative(folder, out)))
      writeSettings(folder, { quizzes: [...quizzes, relative(folder, out)] });
  });
  say(
    oral
      ? `Print ${path.join(out, "oral.html")} for the assistants. It holds the key.`
      : `Print ${path.join(out, "sheets.html")}, on one side. Keep key.html and ${QUIZ_FILE} from the students.`,
  );
  say(`Afterwards, enter the answers with: mtlab mark "${out}"`);
}

async function setLocked(graded: GradedClass, options: QuizOptions): Promise<QuizRun> {
  const { out } = options;
  const { course, roster, ledger, sitters } = graded;
  const stillOpen = whyStillOpen(course, ledger, Boolean(options.closed));
  const quiz = isQuizFolder(out) ? earlierQuiz(graded, options) : await newQuiz(graded, options);
  const kept = quiz.sheets.length;
  function seats(): Seat[] {
    const owners = matchPeople(
      roster,
      quiz.sheets.map(({ student }) => ({ name: student })),
    );
    return sitters.map((it) => ({ ...it, sheet: quiz.sheets.find((_, i) => owners[i]?.id === it.student) }));
  }
  const { plan, choice } = quiz;
  const setting = {
    folder: course.folder,
    lessons: choice.lessons,
    plan,
    seed: seedOf(choice),
    mayShowReference: !stillOpen,
  };
  const failures = await addSheets(
    quiz,
    seats().filter(({ sheet }) => !sheet),
    setting,
    options.jobs,
  );
  quiz.sheets.sort((a, b) => byName(a.student, b.student));

  warningsAbout(quiz, seats(), stillOpen).forEach(say);
  say(`Sheets: ${quiz.sheets.length - kept} new and ${kept} kept, on lessons ${choice.lessons.join(", ")}.`);
  if (quiz.sheets.length > 0) await saveQuiz(quiz, graded, options);
  return {
    sheets: seats().map(({ student, sheet }) => ({ student, questions: sheet?.questions ?? [] })),
    failures,
  };
}

export function setQuiz(grades: string, options: QuizOptions): Promise<QuizRun> {
  const graded = readClass(grades, options);
  return whileLocked(options.out, () => setLocked(graded, options));
}
