// One submission, as the hidden tests see it: what there is to grade, and a fair way to run each part.
import type { ExerciseEntry } from "../course/catalog";
import { catalogOf, isGraded, type Course } from "../course/course-file";
import { remoteSubject, type Subject } from "../diagnosis/observe";
import { symptomsOf, type Verdict } from "../diagnosis/verdict";
import type { FoundAnswer } from "../answers/find";
import { correctedFirst, tryReadings } from "../answers/link";
import type { TestResult } from "../records/record";
import { digest } from "../records/setup-hash";
import { withHelp } from "../sandbox/help";
import type { Assembly } from "../sandbox/runner";
import { createRunner, SandboxFault, secondsHere } from "../sandbox/runner";
import { referenceModules } from "./reference";

/** An answer may take this many times as long as the reference, on top of a few seconds that all get. */
const TIME_FACTOR = { exercise: 30, target: 15 };
export const BASE_SECONDS = 4;

export type Grade = Pick<TestResult, "status" | "message" | "mistake" | "symptoms" | "value"> & {
  /** With partial credit: how many of a wrong answer's checks hold. */
  checks?: { held: number; of: number };
  /** The known mistake that accounts for all that the answer does. Unlike `mistake`, no search has a part in it. */
  soleMistake?: string;
};

/** A grade, with the public check's verdict if that is what failed. Only then can the answer be helped. */
export type Judgement = Grade & { verdict?: Verdict };

export interface Exam {
  course: Course;
  seed: string;
  /** The exercises or targets that count. */
  entries(kind: ExerciseEntry["kind"]): ExerciseEntry[];
  /** A grade that is plain without running anything, as for an answer that isn't there. */
  settled(entry: ExerciseEntry): Grade | undefined;
  /** Grades the student's code with `judge`. If the code gives no result, the grade says why. A further attempt, which has a `purpose`, gets a process of its own. */
  attempt(
    entry: ExerciseEntry,
    referenceSeconds: number,
    judge: (subject: Subject) => Promise<Judgement>,
    purpose?: string,
  ): Promise<Grade>;
  /** The exercises that `entry` rests on and that have been graded as anything but passed. */
  faultsBelow(entry: ExerciseEntry): string[];
  /** Ends the student's process. The exam can go on, with a new one. */
  rest(): Promise<void>;
}

export interface ExamOptions {
  course: Course;
  seed: string;
  answers: Map<string, FoundAnswer>;
  /** A grade for all of a lesson, such as one whose notebook was not handed in. */
  lessonGrade(lesson: string): Grade | undefined;
  /** The grades so far, which the caller keeps up to date. */
  grades: Map<string, Grade>;
}

/** Grades by the code that earned them. Many students hand in the same stub, or the same few lines. */
const remembered = new Map<string, Judgement>();

export function createExam({ course, seed, lessonGrade, grades, ...options }: ExamOptions): Exam {
  const answers = correctedFirst(options.answers);
  const runner = createRunner();
  /** What the child has been given since it started. */
  const loaded: Assembly[] = [];

  async function rest(): Promise<void> {
    await runner.stop();
    loaded.length = 0;
  }

  /** Earlier code could have put aside a tool that is forbidden now, or a reference that is now to be replaced. */
  function couldCheat({ answers }: Assembly): boolean {
    const references = loaded.flatMap(({ modules }) =>
      Object.keys(modules).map((name) => name.split("/")[1]),
    );
    const earlier = loaded.flatMap((assembly) => assembly.answers);
    const wasAllowed = (tool: string): boolean => earlier.some(({ forbidden }) => !forbidden.includes(tool));
    return answers.some(
      ({ found, forbidden }) => references.includes(found.id) || forbidden.some(wasAllowed),
    );
  }

  async function run(
    assembly: Assembly,
    seconds: number,
    judge: (subject: Subject) => Promise<Judgement>,
  ): Promise<Judgement> {
    const deadline = runner.seconds + seconds;
    loaded.push(assembly);
    try {
      const send = await runner.load(assembly, seconds);
      return await judge(remoteSubject((request) => send(request, deadline - runner.seconds)));
    } catch (error) {
      if (!(error instanceof SandboxFault)) throw error;
      await rest();
      const { fault, message } = error;
      const verdict: Verdict = { id: "", status: "error", message, details: [] };
      return {
        status: fault === "time" ? "timeout" : "error",
        message,
        ...(/time|memory/.test(fault) && { verdict }),
      };
    }
  }

  const keyOf = ({ id }: ExerciseEntry, assembly: Assembly, purpose?: string): string =>
    digest([
      course.folder,
      id,
      purpose,
      seed,
      course.targets,
      assembly.answers,
      Object.keys(assembly.modules),
    ]);

  async function attemptReading(
    ...[entry, referenceSeconds, judge, purpose]: Parameters<Exam["attempt"]>
  ): Promise<Judgement> {
    const assembly = assemble(entry, answers, course);
    const key = keyOf(entry, assembly, purpose);
    const known = remembered.get(key);
    if (known) return known;

    if (couldCheat(assembly) || purpose || entry.kind === "target") await rest();
    const seconds = secondsHere(BASE_SECONDS) + TIME_FACTOR[entry.kind] * referenceSeconds;
    const wasUsed = loaded.length > 0;
    let grade = await run(assembly, seconds, judge);
    // A process serves many exercises, because starting one is slow. But only a clean one may fail an answer:
    // earlier code could have broken this one, or kept hidden inputs to quote in an error message.
    if (wasUsed && grade.status !== "passed" && grade.status !== "missing") {
      await rest();
      grade = await run(assembly, seconds, judge);
    }
    // The answer may be right, so none of its lines is blamed.
    const cutOff = grade.status !== "passed" && grade.status !== "missing" && runner.cutOff(assembly);
    if (cutOff)
      grade = { status: grade.status, message: cutOff, checks: grade.checks, soleMistake: grade.mistake };
    remembered.set(key, grade);
    return grade;
  }

  async function helped(entry: ExerciseEntry, grade: Grade, plain: Verdict): Promise<Grade> {
    const assembly = assemble(entry, answers, course);
    const key = keyOf(entry, assembly, "help");
    if (!remembered.has(key)) {
      // Another reading may have seen hidden inputs.
      if (answers.get(entry.id)?.others?.length) await rest();
      const verdict = await withHelp(entry, { ...plain, id: entry.id }, runner, assembly);
      const message = [verdict.message, ...verdict.details].join("\n");
      remembered.set(key, {
        ...grade,
        message,
        mistake: verdict.mistake,
        soleMistake: plain.mistake,
        symptoms: symptomsOf(plain, verdict),
      });
      loaded.push(assembly);
    }
    return remembered.get(key) as Grade;
  }

  const attempt: Exam["attempt"] = async (entry, referenceSeconds, judge, purpose) => {
    const { verdict, ...judged } = await tryReadings(answers, entry.id, () =>
      attemptReading(entry, referenceSeconds, judge, purpose),
    );
    const grade =
      verdict && !purpose && entry.kind === "exercise" ? await helped(entry, judged, verdict) : judged;
    return { ...grade, message: [grade.message, ...(answers.get(entry.id)?.remarks ?? [])].join("\n") };
  };

  function settled(entry: ExerciseEntry): Grade | undefined {
    const grade = lessonGrade(entry.lesson);
    if (grade) return grade;
    if (entry.kind === "target") {
      // The last exercise that a target needs is the one that it calls.
      const called = entry.catalog.exercise(entry.needs.at(-1) as string);
      const isMissing = isGraded(course, called.lesson) && settled(called)?.status === "missing";
      return isMissing
        ? { status: "missing", message: "The code that it measures is not written yet." }
        : undefined;
    }
    const answer = answers.get(entry.id);
    if (!answer)
      return { status: "missing", message: `No cell defines \`${entry.functions.join("` or `")}\`.` };
    if (answer.problem) return { status: "error", message: answer.problem };
    const untouched = answer.stubs.length === entry.functions.length;
    return untouched
      ? { status: "missing", message: `\`${answer.stubs[0]}\` is not written yet.` }
      : undefined;
  }

  return {
    course,
    seed,
    entries: (kind) =>
      catalogOf(course).exercises.filter((entry) => entry.kind === kind && isGraded(course, entry.lesson)),
    settled,
    attempt,
    faultsBelow: ({ needs }) => needs.filter((id) => (grades.get(id)?.status ?? "passed") !== "passed"),
    rest,
  };
}

let current: Exam | undefined;

export function setExam(exam: Exam | undefined): void {
  current = exam;
}

/** The exam that the hidden tests are being run on. */
export function currentExam(): Exam {
  if (!current) throw new Error("The hidden tests need a submission. Run them with `mtlab grade PATH`.");
  return current;
}

/**
 * An exercise gets the reference for what comes before it, so an earlier fault costs nothing here. It never gets
 * its own or a later one, which could do its job: beam search of width one is greedy search.
 * A target gets the student's answers throughout, and the reference only for lessons that were supplied.
 */
export function assemble(entry: ExerciseEntry, answers: Map<string, FoundAnswer>, course: Course): Assembly {
  const place = (id: string): number => entry.catalog.exercises.findIndex((exercise) => exercise.id === id);
  const isSupplied = (id: string): boolean =>
    entry.kind === "target"
      ? !isGraded(course, entry.catalog.exercise(id).lesson)
      : place(id) < place(entry.id);

  // A set that grows while it is walked: the exercises in play, and those that their answers call.
  const wanted = new Set([...entry.needs, entry.id]);
  for (const id of wanted) {
    if (isSupplied(id)) continue;
    for (const name of answers.get(id)?.uses ?? []) wanted.add(entry.catalog.defining(name)?.id ?? id);
  }
  const ids = [...wanted].sort((a, b) => place(a) - place(b));
  return {
    modules: referenceModules(ids.filter(isSupplied).map(entry.catalog.exercise)),
    answers: ids.flatMap((id) => {
      const found = isSupplied(id) ? undefined : answers.get(id);
      return found
        ? [{ found, forbidden: [...new Set([...entry.forbidden, ...entry.catalog.exercise(id).forbidden])] }]
        : [];
    }),
  };
}
