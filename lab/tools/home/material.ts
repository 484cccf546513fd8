// The student's passing answers, ready for practice. Whatever is run for it runs in the sandbox of the checks.
import type { FoundAnswer } from "../../classroom/answers/link";
import { SECONDS } from "../../classroom/check/check-saved";
import type { ExerciseEntry } from "../../classroom/course/catalog";
import { catalogOf } from "../../classroom/course/course-file";
import { remoteSubject, type Subject } from "../../classroom/diagnosis/observe";
import type { Material } from "../../classroom/practice/practice";
import type { Work } from "../../classroom/questions/question";
import { type Runner, secondsHere } from "../../classroom/sandbox/runner";
import { sandboxWork } from "../../classroom/sandbox/work";
import type { SavedWork } from "./saved-work";

export function materialOf({ course, own, assemble, verdictOf }: SavedWork, runner: Runner): Material {
  const catalog = catalogOf(course);
  const isPassed = (entry: ExerciseEntry): boolean =>
    own.answers.has(entry.id) && verdictOf(entry)?.status === "passed";

  /** Supplied answers run too, as they do in a check, but a question shows only the answer that it is about. */
  function work(entry: ExerciseEntry): Promise<Work> {
    const targets = catalog.exercises.filter((it) => it.kind === "target" && it.needs.includes(entry.id));
    const sound = targets.filter((target) => verdictOf(target)?.status !== "blocked");
    const answers = assemble(entry, [...entry.needs, entry.id, ...sound.flatMap(({ needs }) => needs)]);
    return sandboxWork(runner, new Map(answers.map(({ found }) => [found.id, found])));
  }

  async function subjectFor(entry: ExerciseEntry, version: FoundAnswer): Promise<Subject> {
    const called = version.uses.flatMap((name) => catalog.defining(name)?.id ?? []);
    const others = assemble(entry, [...entry.needs, ...called]).filter(({ found }) => found.id !== entry.id);
    const answers = [...others, { found: version, forbidden: entry.forbidden }];
    const send = await runner.load({ answers, modules: {} }, secondsHere(SECONDS.exercise));
    return remoteSubject((request) => send(request, secondsHere(SECONDS.exercise)));
  }

  return new Map(
    catalog.exercises.filter(isPassed).map((entry) => [
      entry.id,
      {
        entry,
        answer: own.answers.get(entry.id) as FoundAnswer,
        work: () => work(entry),
        subjectFor: (version: FoundAnswer) => subjectFor(entry, version),
      },
    ]),
  );
}
