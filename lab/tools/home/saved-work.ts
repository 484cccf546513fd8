// The notebooks of the working folder as they are saved now, checked one exercise at a time. An answer is checked
// again only when it, something that it rests on, or its check has changed.
import { z } from "zod";
import { findAnswers, type Found, type NamedNotebook } from "../../classroom/answers/find";
import { notebookFiles, readShelf, suppliedNotebooks } from "../../classroom/answers/folder";
import { correctedFirst } from "../../classroom/answers/link";
import {
  type Checking,
  hasWork,
  lessonProgress,
  type LessonProgress,
  startChecking,
} from "../../classroom/check/check-saved";
import type { ExerciseEntry } from "../../classroom/course/catalog";
import { catalogOf, type Course, isGraded, ownCourse, pointsFor } from "../../classroom/course/course-file";
import { probesName } from "../../classroom/course/modules";
import { checksName } from "../../classroom/diagnosis/stored";
import type { Verdict } from "../../classroom/diagnosis/verdict";
import { messageOf } from "../../shared/errors";
import { readFormat } from "../../shared/formats";
import { sha256 } from "../../shared/hash";
import { host } from "../../shared/host";
import { formatJson } from "../../shared/json";

export const NOTEBOOKS = "notebooks";

/** By exercise, the digest of what passed, and which of the answer's readings did. It only saves time. */
const PASSED_FILE = ".mtlab-passed.json";
const passedSchema = z.object({
  passed: z.record(z.string(), z.object({ digest: z.string(), reading: z.number() })),
});
type Passed = z.infer<typeof passedSchema>["passed"];

export interface SavedWork {
  course: Course;
  notebooks: NamedNotebook[];
  /** The student's answers, each in the reading that passed if one did. */
  own: Found;
  assemble: Checking["assemble"];
  /** What is unusual in the notebooks, and which can't be read. */
  notes: string[];
  /** Undefined until it has been checked. */
  verdictOf(entry: ExerciseEntry): Verdict | undefined;
  /** The lessons that the student has or must do, with the exercises that have been checked. */
  progress(): LessonProgress[];
  /** Checks one more of the wanted exercises. False if none was left. */
  checkNext(isWanted?: (entry: ExerciseEntry) => boolean): Promise<boolean>;
  stop(): Promise<void>;
}

function readPassed(): Passed {
  try {
    return readFormat(PASSED_FILE, { version: 1, schema: passedSchema, maxBytes: 1e6, cure: "" }).passed;
  } catch {
    return {};
  }
}

function notePassed(id: string, pass: Passed[string]): void {
  try {
    host.write(PASSED_FILE, formatJson({ version: 1, passed: { ...readPassed(), [id]: pass } }));
  } catch {
    // In a folder that can't be written to, the answer is checked again at the next visit.
  }
}

/** By digest, the verdicts since the page was opened. A failure is not stored, since a busy machine may be its cause. */
const known = new Map<string, { verdict: Verdict; reading: number }>();

function readWork(files: string[]): SavedWork {
  const course = ownCourse();
  const catalog = catalogOf(course);
  const { notebooks, unreadable } = readShelf(files);
  const own = findAnswers(notebooks, catalog);
  own.answers = correctedFirst(own.answers);
  const supplied = findAnswers(suppliedNotebooks(catalog), catalog);
  const { assemble, stop, ...checking } = startChecking(catalog, own, supplied, { wantsHelp: false });
  const lessons = catalog.lessons.filter(({ id }) => own.lessons.has(id) || isGraded(course, id));
  const entries = lessons.flatMap(({ exercises }) => exercises);

  const readings = new Map([...own.answers].map(([id, first]) => [id, [first, ...(first.others ?? [])]]));
  const digests = new Map<string, string>();
  for (const { id: lesson, exercises } of lessons) {
    const checks = [probesName(lesson), checksName(lesson)]
      .map((name) => host.path.join(catalog.folder, name))
      .map((file) => host.kindOf(file) && sha256(host.readBytes(file)));
    for (const entry of exercises) {
      const code = assemble(entry, [...entry.needs, entry.id]).map(({ found, forbidden }) => [
        [found, ...(found.others ?? [])].map(({ cells }) => cells.map(({ source }) => source.trim())),
        [found.problem, forbidden],
      ]);
      digests.set(entry.id, sha256(JSON.stringify([entry.id, checks, code]), 16));
    }
  }
  for (const [id, { digest, reading }] of Object.entries(readPassed()))
    known.set(digest, { verdict: { id, status: "passed", message: "", details: [] }, reading });
  for (const [id, digest] of digests) {
    const passing = readings.get(id)?.[known.get(digest)?.reading ?? 0];
    if (passing) own.answers.set(id, passing);
  }

  function verdictOf(entry: ExerciseEntry): Verdict | undefined {
    const { id, kind, needs } = entry;
    if (kind === "exercise" && !hasWork(own.answers.get(id), entry))
      return { id, status: "not-written", message: "", details: [] };
    // A target runs the whole model, which takes long, so it waits until its parts are right.
    const cause = (kind === "target" ? needs.map(catalog.exercise) : [])
      .filter((need) => need.lesson === entry.lesson || !supplied.answers.has(need.id))
      .find((need) => (verdictOf(need)?.status ?? "passed") !== "passed")?.id;
    if (cause) return { id, status: "blocked", cause, message: "", details: [] };
    return known.get(digests.get(id) ?? "")?.verdict;
  }

  async function checkNext(isWanted: (entry: ExerciseEntry) => boolean = () => true): Promise<boolean> {
    const left = entries.filter((entry) => isWanted(entry) && !verdictOf(entry));
    const entry = left.find(({ kind }) => kind === "exercise") ?? left.at(0);
    if (!entry) return (await stop(), false);
    const { id } = entry;
    const verdict = await checking
      .verdictOf(id)
      .catch((error: unknown): Verdict => ({ id, status: "error", message: messageOf(error), details: [] }));
    const digest = digests.get(id) as string;
    const reading = readings.get(id)?.findIndex((it) => it === own.answers.get(id)) ?? 0;
    known.set(digest, { verdict, reading });
    if (verdict.status === "passed") notePassed(id, { digest, reading });
    if (left.length === 1) await stop();
    return true;
  }

  function progress(): LessonProgress[] {
    return lessons.map((lesson) => {
      const checked = lesson.exercises.flatMap((entry) => {
        const verdict = verdictOf(entry);
        return verdict
          ? { ...verdict, title: entry.title, points: pointsFor(course, entry.id, entry.points) }
          : [];
      });
      return lessonProgress(lesson, checked, own);
    });
  }

  return {
    course,
    notebooks,
    own,
    assemble,
    notes: [...unreadable, ...own.notes],
    verdictOf,
    progress,
    checkNext,
    stop,
  };
}

let last: { versions: string; work: SavedWork } | undefined;

/** It is the same object until a notebook changes. */
export function savedWork(): SavedWork {
  const files = notebookFiles(NOTEBOOKS);
  const versions = files.map((file) => `${file} ${host.versionOf(file)}`).join();
  if (last?.versions !== versions) {
    void last?.work.stop();
    last = { versions, work: readWork(files) };
  }
  return last.work;
}
