// Chooses whose function goes into each slot when one exercise or target is graded.
import { exerciseDefining, exerciseEntry, exercises, type ExerciseEntry } from "../course/catalog";
import { isGraded, type Course } from "../course/course-file";
import type { FoundAnswer } from "../notebook/find";
import type { Assembly } from "../sandbox/answers";
import { referenceModules } from "./reference";

/**
 * An exercise gets the reference for what comes before it, so an earlier fault costs nothing here. It never gets
 * its own or a later one, which could do its job: beam search of width one is greedy search.
 * A target gets the student's answers throughout, and the reference only for lessons that were supplied.
 */
export function assemble(entry: ExerciseEntry, answers: Map<string, FoundAnswer>, course: Course): Assembly {
  const place = (id: string): number => exercises().findIndex((exercise) => exercise.id === id);
  const isSupplied = (id: string): boolean =>
    entry.kind === "target" ? !isGraded(course, exerciseEntry(id).lesson) : place(id) < place(entry.id);

  // A set that grows while it is walked: the exercises in play, and those that their answers call.
  const wanted = new Set([...entry.needs, entry.id]);
  for (const id of wanted) {
    if (isSupplied(id)) continue;
    for (const name of answers.get(id)?.uses ?? []) wanted.add(exerciseDefining(name)?.id ?? id);
  }
  const ids = [...wanted].sort((a, b) => place(a) - place(b));
  return {
    modules: referenceModules(ids.filter(isSupplied)),
    answers: ids.flatMap((id) => {
      const found = isSupplied(id) ? undefined : answers.get(id);
      return found
        ? [{ found, forbidden: [...new Set([...entry.forbidden, ...exerciseEntry(id).forbidden])] }]
        : [];
    }),
  };
}
