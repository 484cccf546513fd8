// Runs the public checks on saved notebooks, from a clean state and in the grader's own sandbox.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { startProgress } from "../../shared/progress";
import { printable } from "../../shared/terminal";
import type { Catalog, ExerciseEntry, LessonEntry } from "../course/catalog";
import { catalogOf, type Course, isGraded, pointsFor } from "../course/course-file";
import { diagnose, withCause } from "../diagnosis/diagnose";
import { remoteSubject, type Subject } from "../diagnosis/observe";
import { goingRound, patientWith, SECONDS_OF_SILENCE } from "../diagnosis/patience";
import { codeOf, type Verdict } from "../diagnosis/verdict";
import { findAnswers, type Found, type FoundAnswer } from "../answers/find";
import { lessonFolder, notebookFiles, readShelf, suppliedNotebooks } from "../answers/folder";
import { correctedFirst, tryReadings } from "../answers/link";
import { isAnswered } from "../answers/written";
import { readNotebook } from "../notebook/read";
import { recognizeLesson } from "../notebook/recognize";
import { ownMark } from "../notebook/self-marking";
import { withHelp } from "../sandbox/help";
import { createRunner, SandboxFault, secondsHere, type Assembly } from "../sandbox/runner";

/** For one case, on an ordinary laptop. A right answer needs a small part of it. */
export const SECONDS = { exercise: 5, target: 90 };

export interface LessonProgress {
  lesson: string;
  title: string;
  /** The notebook that was read. None if the lesson's is missing. */
  file?: string;
  /** Whether it holds any answer, or part of one. */
  isBegun: boolean;
  exercises: (Verdict & { title: string; points: number })[];
  /** `isTooShort`: something is written, and is handed in, but is no answer. `mark` is the student's own, in self-study. */
  questions: { id: string; points: number; answered: boolean; isTooShort: boolean; mark?: number }[];
}

export interface CourseProgress {
  lessons: LessonProgress[];
  /** What was unusual in the notebooks, such as a copied cell. */
  notes: string[];
  /** Why each of the other notebook files can't be read. */
  unreadable: string[];
  /** The paths of the notebooks that the verdicts rest on. */
  used: string[];
}

export const hasWork = (answer: FoundAnswer | undefined, { functions, given = [] }: ExerciseEntry): boolean =>
  answer !== undefined && (Boolean(answer.problem) || answer.stubs.length < functions.length - given.length);

export interface Checking {
  verdictOf(id: string): Promise<Verdict>;
  /** The answers with these ids and those that they call, as `entry` gets them. */
  assemble(entry: ExerciseEntry, ids?: string[]): Assembly["answers"];
  stop(): Promise<void>;
}

/**
 * Gives each exercise's verdict, and runs none twice. `wantsHelp` also looks for the line at fault, and `tell` hears
 * of a loop that goes on.
 */
export function startChecking(
  catalog: Catalog,
  own: Found,
  supplied: Found,
  { wantsHelp = true, tell }: { wantsHelp?: boolean; tell?: (notice: string) => void },
): Checking {
  const runner = createRunner();
  const [verdicts, fatal, endless] = [new Map<string, Verdict>(), new Set<string>(), new Set<string>()];
  const isSupplied = (id: string, user: ExerciseEntry): boolean =>
    supplied.answers.has(id) && catalog.exercise(id).lesson !== user.lesson;

  /** The answer and those that it calls, each after those that it needs. */
  function assemble(
    entry: ExerciseEntry,
    ids = entry.kind === "target" ? entry.needs : [entry.id],
  ): Assembly["answers"] {
    const [answers, seen] = [[] as Assembly["answers"], new Set<string>()];
    const add = (id: string): void => {
      const found: FoundAnswer | undefined = (isSupplied(id, entry) ? supplied : own).answers.get(id);
      if (seen.has(id) || !found) return;
      seen.add(id);
      for (const name of found.uses) add(catalog.defining(name)?.id ?? id);
      answers.push({ found, forbidden: catalog.exercise(id).forbidden });
    };
    ids.forEach(add);
    return answers;
  }

  /** Names a loop that goes on. Of an answer's readings, only the first is then waited for. */
  const patient = (entry: ExerciseEntry, subject: Subject): Subject =>
    patientWith(subject, {
      seconds: secondsHere(SECONDS_OF_SILENCE),
      async again(request, loop) {
        if (endless.has(entry.id)) return undefined;
        tell?.(printable(`${entry.id}: ${goingRound(loop, entry)} is still running: ${codeOf(loop)}`));
        return subject(request).catch((error: unknown) => {
          if (error instanceof SandboxFault && ["time", "memory"].includes(error.fault)) return undefined;
          throw error;
        });
      },
    });

  async function run(entry: ExerciseEntry): Promise<Verdict> {
    const { id, kind, functions } = entry;
    const verdict = (status: Verdict["status"], message: string): Verdict => ({
      id,
      status,
      message,
      details: [],
    });
    const answer = own.answers.get(id);
    if (answer?.problem) return verdict("error", answer.problem);
    if (kind === "exercise" && !hasWork(answer, entry)) {
      const first = functions.find((name) => !entry.given?.includes(name));
      return verdict("not-written", `\`${first}\` is not written yet.`);
    }
    const answers = assemble(entry);
    fatal.delete(id);
    // Waiting for the same endless loop again would tell nothing new.
    if (answers.some(({ found }) => fatal.has(found.id) && !isSupplied(found.id, entry))) {
      return verdict("error", "It calls an answer that gave no result.");
    }
    try {
      const send = await runner.load({ answers, modules: {} }, secondsHere(SECONDS.exercise));
      const subject = remoteSubject((request) => send(request, secondsHere(SECONDS[kind])));
      const found = await diagnose(entry, kind === "target" ? subject : patient(entry, subject));
      if (found.isEndless) for (const known of [fatal, endless]) known.add(id);
      return found;
    } catch (error) {
      if (!(error instanceof SandboxFault)) throw error;
      fatal.add(id);
      if (error.fault === "time" || error.fault === "memory") endless.add(id);
      return verdict("error", error.message);
    }
  }

  async function verdictOf(id: string): Promise<Verdict> {
    if (verdicts.has(id)) return verdicts.get(id) as Verdict;
    const entry = catalog.exercise(id);
    const earlier = async (need: string): Promise<Verdict> =>
      isSupplied(need, entry) ? { id: need, status: "passed", message: "", details: [] } : verdictOf(need);
    let verdict = await tryReadings(own.answers, id, () => run(entry));
    const isWrong = ["failed", "error"].includes(verdict.status);
    const cutOff = isWrong && runner.cutOff({ answers: assemble(entry), modules: {} });
    // The answer may be right, so none of its lines is blamed.
    if (cutOff) verdict = { id, status: verdict.status, message: cutOff, details: [] };
    else if (isWrong) verdict = await withCause(entry, verdict, earlier);
    if (wantsHelp && !cutOff && (verdict.example || (verdict.status === "error" && endless.has(id)))) {
      const answers = assemble(entry, [...entry.needs.filter((need) => !fatal.has(need)), id]);
      verdict = await withHelp(entry, verdict, runner, { answers, modules: {} });
    }
    verdict.details.push(...(own.answers.get(id)?.remarks ?? []));
    verdicts.set(id, verdict);
    return verdict;
  }

  return { verdictOf, assemble, stop: runner.stop };
}

/** The named notebooks' lessons, and every file to read: a named notebook takes its earlier answers from beside it. */
function chooseFiles(
  paths: string[],
  catalog: Catalog,
): { named: Map<string, string>; files: string[]; whole: boolean } {
  const [named, files] = [new Map<string, string>(), new Set<string>()];
  let whole = false;
  for (const given of paths) {
    const isFolder = fs.statSync(given, { throwIfNoEntry: false })?.isDirectory();
    const lesson = isFolder ? undefined : recognizeLesson(readNotebook(given), catalog);
    if (!isFolder && !lesson) throw new UserError(`${given} holds none of the course's lessons.`);
    if (lesson) named.set(lesson.id, path.resolve(given));
    const beside = notebookFiles(isFolder ? lessonFolder(catalog, given) : path.dirname(given));
    if (isFolder && beside.length === 0) {
      throw new UserError(
        `There are no notebooks in ${path.resolve(given)}. Run this in the course's folder, or name your notebooks.`,
      );
    }
    beside.forEach((file) => files.add(path.resolve(file)));
    whole ||= Boolean(isFolder);
  }
  return { named, files: [...files], whole };
}

/** A lesson's standing, given the verdicts on its exercises. */
export function lessonProgress(
  { id: lesson, title, ...content }: LessonEntry,
  exercises: LessonProgress["exercises"],
  own: Found,
): LessonProgress {
  const cells = own.lessons.get(lesson)?.notebook.cells ?? [];
  const questions = content.questions.map(({ id, points }) => {
    const answered = isAnswered(own.written.get(id));
    const mark = answered ? ownMark(cells, { id, points }) : undefined;
    return { id, points, answered, isTooShort: !answered && own.written.has(id), mark };
  });
  const isBegun =
    content.exercises.some((entry) => hasWork(own.answers.get(entry.id), entry)) ||
    questions.some(({ id }) => own.written.has(id));
  return { lesson, title, file: own.lessons.get(lesson)?.name, isBegun, exercises, questions };
}

/** Checks the lessons in these notebooks, or in these folders of notebooks. */
export async function checkNotebooks(paths: string[], course: Course): Promise<CourseProgress> {
  const catalog = catalogOf(course);
  const { named, files, whole } = chooseFiles(paths, catalog);
  const { notebooks, unreadable } = readShelf(files);
  const others = notebooks.filter(({ notebook }) => !named.has(recognizeLesson(notebook, catalog)?.id ?? ""));
  const own = findAnswers([...readShelf([...named.values()]).notebooks, ...others], catalog);
  own.answers = correctedFirst(own.answers);
  const supplied = findAnswers(suppliedNotebooks(catalog), catalog);
  const listed = catalog.lessons.filter(
    ({ id }) => named.has(id) || (whole && (own.lessons.has(id) || isGraded(course, id))),
  );

  const bar = startProgress("Checking", listed.flatMap(({ exercises }) => exercises).length);
  const checking = startChecking(catalog, own, supplied, { tell: bar.log });
  let done = 0;
  // One answer may take long, and the bar is drawn only when it is told something.
  const ticking = setInterval(() => bar.update(done), 1000);
  const progress: LessonProgress[] = [];
  try {
    for (const lesson of listed) {
      const exercises: LessonProgress["exercises"] = [];
      for (const entry of lesson.exercises) {
        bar.update(done, entry.id);
        exercises.push({
          ...(await checking.verdictOf(entry.id)),
          title: entry.title,
          points: pointsFor(course, entry.id, entry.points),
        });
        bar.update(++done);
      }
      progress.push(lessonProgress(lesson, exercises, own));
    }
  } finally {
    clearInterval(ticking);
    bar.stop();
    await checking.stop();
  }
  // An earlier lesson counts too, since the answers rest on it.
  const read = new Set(
    listed.flatMap(({ id, exercises }) => [
      id,
      ...exercises.flatMap(({ needs }) => needs.map((need) => catalog.exercise(need).lesson)),
    ]),
  );
  const names = [...read].map((id) => own.lessons.get(id)?.name);
  const used = files.filter((file) => names.includes(path.basename(file)));
  return { lessons: progress, notes: own.notes, unreadable, used };
}
