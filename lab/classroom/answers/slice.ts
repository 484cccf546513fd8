// The statements that an answer rests on: the declarations that it reaches, and whatever can get at those.
// The second kind may be set-up or may be experiments, so they run with a time limit and are free to fail.
import { type ExerciseEntry } from "../course/catalog";
import { convertCell } from "../cells/convert";
import type { ConvertedCell } from "../cells/execute";
import { SECONDS, type FoundAnswer } from "./link";
import type { Statement } from "../cells/statements";

const MAX_STATEMENTS = 500;
const MAX_REMEMBERED = { statements: 1000, characters: 5000 };

export interface Placed extends Statement {
  /** The index of its cell. */
  cell: number;
  isCode: boolean;
  /** Whether it stands in one of the lesson's demonstrations, rather than in a cell that the student writes in. */
  isDemo: boolean;
}

export interface Slice extends Pick<FoundAnswer, "cells" | "uses"> {
  statements: Placed[];
  /** The names that the answer itself reaches, and those of them that nothing declares. */
  names: string[];
  unknown: string[];
  /** Whether it took a declaration from outside the view. */
  borrows: boolean;
}

const converted = new Map<string, ConvertedCell>();

/** Every answer of a lesson needs the same imports, and a class hands in many equal statements. */
function convertOnce(statement: Statement): ConvertedCell {
  const source = statement.source();
  if (source.length > MAX_REMEMBERED.characters) return convertCell(source);
  if (converted.size >= MAX_REMEMBERED.statements) converted.clear();
  if (!converted.has(source)) converted.set(source, convertCell(source));
  return converted.get(source) as ConvertedCell;
}

const isBefore = (a: ExerciseEntry, b: ExerciseEntry): boolean =>
  a.catalog.exercises.indexOf(a) < a.catalog.exercises.indexOf(b);

/** Gives the declaration that a name refers to once `view` has run up to `time`. None for another exercise's function. */
function resolver(all: Placed[], view: Placed[], entry: ExerciseEntry, roots: Placed[]) {
  const declarations = new Map<string, Placed[]>();
  for (const it of all)
    for (const name of it.declares) declarations.set(name, [...(declarations.get(name) ?? []), it]);
  const times = new Map(view.map((it, time) => [it, time]));
  return (name: string, time: number): Placed | undefined => {
    const candidates = declarations.get(name);
    if (!candidates || entry.functions.includes(name)) return roots.find((it) => it.declares.includes(name));
    const inView = candidates.filter((it) => times.has(it));
    const found =
      inView.findLast((it) => (times.get(it) as number) <= time) ??
      inView[0] ??
      candidates.findLast((it) => it.isCode && !it.isDemo) ??
      candidates.find((it) => it.isCode);
    // A helper is the student's own, also if it has the name of another lesson's exercise, or of one still to come.
    const owner = entry.catalog.defining(name);
    const isExercise =
      owner?.lesson === entry.lesson && (isBefore(owner, entry) || found === candidates.at(-1));
    return isExercise ? undefined : found;
  };
}

/** With `keepAll`, every statement of the student's in the view is run, as Jupyter would. */
export function slice(
  all: Placed[],
  view: Placed[],
  entry: ExerciseEntry,
  roots: Placed[],
  keepAll: boolean,
): Slice {
  const resolve = resolver(all, view, entry, roots);
  const exactly = (it: Placed): string[] => convertOnce(it).uses;
  const roughly = (it: Placed): string[] => [...it.words.keys()];

  /** The statements that `start` reaches when it runs at `time`, each with the names that it is wanted for. */
  function reach(start: Placed[], time: number, usesOf = exactly, stopAt: Placed[] = []) {
    const reached = new Map(start.map((it) => [it, new Set(it.declares)]));
    const unknown = new Set<string>();
    for (const [user] of reached) {
      if (stopAt.includes(user)) continue;
      // An initializer read its names when it ran. A function in it reads them when it is called.
      const times = user.acts && view.includes(user) ? [time, view.indexOf(user)] : [time];
      for (const name of usesOf(user)) {
        for (const found of times.map((when) => resolve(name, when))) {
          if (found) reached.set(found, (reached.get(found) ?? new Set<string>()).add(name));
          else unknown.add(name);
        }
      }
      if (reached.size > MAX_STATEMENTS) throw new RangeError("The answer needs too many statements.");
    }
    return { reached, unknown };
  }

  const needed = reach(roots, Infinity);
  const kept = new Map(needed.reached);
  const unknown = new Set(needed.unknown);
  function keep(statement: Placed): void {
    const more = reach([statement], view.indexOf(statement));
    for (const [it, names] of more.reached) kept.set(it, new Set([...(kept.get(it) ?? []), ...names]));
    for (const name of more.unknown) unknown.add(name);
  }

  /** Calling the answer, or one of its helpers that reach no state, changes nothing. Whatever else gets at it may. */
  function canChange(statement: Placed): boolean {
    const isState = (it: Placed): boolean => kept.has(it) && it.acts;
    if (statement.isDemo && ![...kept.keys()].some(isState)) return false;
    return [roughly, exactly].every((usesOf) => {
      const reached = [...reach([statement], view.indexOf(statement), usesOf, roots).reached.keys()];
      const handled = (name: string): boolean =>
        reached.some((it) => !kept.has(it) && !it.isDemo && it.words.get(name) === "used");
      const functions = reached
        .filter((it) => it.isFunction && kept.has(it))
        .flatMap(({ declares }) => declares);
      return reached.some(isState) || ["prototype", "globalThis", ...functions].some(handled);
    });
  }

  const others = view.filter((it) => it.acts && it.isCode && !it.checks && !it.words.has("earlierAnswers"));
  for (let size = 0; size < kept.size && kept.size < MAX_STATEMENTS;) {
    size = kept.size;
    for (const it of others) if (!kept.has(it) && kept.size < MAX_STATEMENTS && canChange(it)) keep(it);
  }
  const suspects = new Set(kept.keys());
  if (keepAll) for (const it of others) if (!it.isDemo && kept.size < MAX_STATEMENTS) keep(it);

  // A function from further down is there from the start, unless that would replace another.
  const isOnly = (it: Placed): boolean =>
    [...kept.keys()].every(
      (other) => other === it || !other.declares.some((name) => it.declares.includes(name)),
    );
  const isEarly = (it: Placed): number => Number(it.hoisted && isOnly(it));
  const statements = all.filter((it) => kept.has(it)).sort((a, b) => isEarly(b) - isEarly(a));
  const cells = statements.map((it) => {
    const cell = convertOnce(it);
    const wanted = (names: object): [string, string][] =>
      Object.entries(names).filter(([name]) => kept.get(it)?.has(name));
    const imports = cell.imports.map((one) => ({ ...one, names: Object.fromEntries(wanted(one.names)) }));
    const isSetUp = it.acts && suspects.has(it);
    const seconds = isSetUp ? SECONDS.setUp : SECONDS.experiment;
    return { ...cell, imports, isSetUp, ...(!needed.reached.has(it) && { seconds }) };
  });

  // `(await earlierAnswers(4)).attention` takes a function without naming it as a variable.
  const members = statements.some(({ words, hoisted }) => !hoisted && words.has("earlierAnswers"));
  const uses = [...new Set([...unknown, ...(members ? statements.flatMap(roughly) : [])])].filter((name) => {
    const owner = entry.catalog.defining(name);
    return owner && owner.id !== entry.id && (needed.unknown.has(name) || isBefore(owner, entry));
  });
  return {
    ...{ statements, cells, uses, unknown: [...needed.unknown] },
    names: [...new Set([...needed.reached.values()].flatMap((names) => [...names]))],
    borrows: statements.some((it) => !view.includes(it)),
  };
}
