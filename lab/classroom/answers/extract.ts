// Takes one exercise's answer out of a notebook. No rule can tell for sure which statements an answer rests on,
// so a notebook that leaves room for doubt is read in several ways, and the answer passes if one of them does.
import type { ExerciseEntry, LessonEntry } from "../course/catalog";
import type { FoundAnswer } from "./link";
import { gradeIdOf, type Notebook } from "../notebook/read";
import { seemsToDeclare } from "../notebook/recognize";
import { slice, type Placed, type Slice } from "./slice";
import { parseCell } from "../cells/statements";
import { SETUP_CELL } from "../notebook/write";

/** Of several checks of one exercise, so many are tried. */
const MAX_CHECKS = 3;

/** A notebook's code, in the order in which it takes effect. */
export interface Program {
  lesson: LessonEntry;
  statements: Placed[];
  /** The cells that can't run, and what they seem to define. */
  broken: { cell: number; problem: string; gradeId?: string; names: string[] }[];
}

export function readProgram({ cells }: Pick<Notebook, "cells">, lesson: LessonEntry): Program {
  const program: Program = { lesson, statements: [], broken: [] };
  const functions = lesson.exercises.flatMap((exercise) => exercise.functions);
  for (const [index, cell] of cells.entries()) {
    const isCode = cell.cell_type === "code";
    const names = seemsToDeclare(cell.source);
    const gradeId = gradeIdOf(cell);
    const isAnswer = names.some((name) => functions.includes(name));
    if (!isCode && !isAnswer) continue;
    const { statements, problem } = parseCell(isCode ? cell.source : cell.source.replace(/^```\w*$/gm, ""));
    if (problem && (isCode || gradeId)) {
      const imported =
        cell.source
          .match(/^import\b[^"']{0,2000}/gm)
          ?.join()
          .match(/[\w$]+/g) ?? [];
      program.broken.push({ cell: index, problem, gradeId, names: [...names, ...imported] });
    }
    const isDemo = !isAnswer && cell.id !== SETUP_CELL && lesson.cells.includes(cell.id ?? "");
    for (const statement of statements.toSorted((a, b) => Number(b.hoisted) - Number(a.hoisted)))
      program.statements.push({ ...statement, cell: index, isCode, isDemo });
  }
  return program;
}

/** The last definition. One in a cell that was turned into text counts only if the code has none, or a stub. */
export function definitionOf({ statements }: Program, name: string): Placed | undefined {
  const all = statements.filter(({ declares }) => declares.includes(name));
  const inCode = all.findLast(({ isCode }) => isCode);
  return inCode && !inCode.stub
    ? inCode
    : (all.findLast(({ isCode, stub }) => !isCode && !stub) ?? inCode ?? all.at(-1));
}

/** The statements that have run when each check of the answer does, and then those of the whole notebook. */
function viewsOf({ statements }: Program, id: string, roots: Placed[]): Placed[][] {
  const isHome = ({ cell }: Placed): boolean => roots.some((root) => root.cell === cell);
  const code = statements.filter((it) => it.isCode || isHome(it));
  const written = Math.max(...roots.map((root) => code.indexOf(root)));
  const checks = code.flatMap((it, i) => (it.checks === id && i > written ? i : [])).slice(0, MAX_CHECKS);
  // A later demonstration that takes a helper's name for itself doesn't count.
  const whole = code.filter((it, i) => !it.isDemo || i < written);
  const ownNames = new Set(code.filter(isHome).flatMap(({ declares }) => declares));
  const withOwnHelpers = whole.filter((it) => isHome(it) || !it.declares.some((name) => ownNames.has(name)));
  return [...checks.map((check) => code.slice(0, check)), whole, withOwnHelpers];
}

/** The likeliest first: one that defines all that the answer uses, as it stands at the check. */
function readingsOf(program: Program, entry: ExerciseEntry, roots: Placed[]): Slice[] {
  const views = viewsOf(program, entry.id, roots);
  const read = (view: Placed[], keepAll = false): Slice =>
    slice(program.statements, view, entry, roots, keepAll);
  const near = views.map((view) => read(view)).sort((a, b) => Number(a.borrows) - Number(b.borrows));
  const all = [...near, read(views[0], true)];
  const keys = all.map(({ statements }) => statements.map((it) => program.statements.indexOf(it)).join());
  return all.filter((_, i) => keys.indexOf(keys[i]) === i);
}

/** The student's cells that take a name from the answer, or from a helper that it had been given. */
export function redefinitions({ statements }: Program, roots: Placed[], names: string[]): [string, Placed][] {
  return names.flatMap((name): [string, Placed][] => {
    const all = statements.filter((it) => it.isCode && !it.isDemo && it.declares.includes(name));
    const first = all[0];
    const last = all[all.length - 1];
    const isAgain = all.length > 1 && last.cell > first.cell && !/^\s*import\b/.test(last.source());
    return isAgain &&
      roots.every((root) => root === last || root.cell < last.cell || root.cell === first.cell)
      ? [[name, last]]
      : [];
  });
}

/** Why the statements that were taken can't run. */
function problemOf({ broken }: Program, { cells, unknown, uses }: Slice): string | undefined {
  const local = cells
    .flatMap(({ imports, seconds }) => (seconds ? [] : imports))
    .find(({ from }) => /^(\.|\/|\w:)/.test(from));
  if (local) return `It imports ${local.from}, but only notebooks are read. Put that code in a cell.`;
  for (const name of unknown.filter((it) => !(it in globalThis) && !uses.includes(it))) {
    const home = broken.findLast(({ names }) => names.includes(name));
    if (home) return `It uses \`${name}\`, but cell ${home.cell + 1}, which defines that, ${home.problem}.`;
  }
  return undefined;
}

/** The statements that the answer needs and the types beside them, without those that fetch names from elsewhere. */
function listingOf(program: Program, { statements, cells }: Slice, roots: Placed[]): string {
  const fetches = (it: Placed): boolean => it.words.has("earlierAnswers") && !it.isFunction;
  const needed = statements.filter((it, i) => !cells[i].seconds && !cells[i].imports.length && !fetches(it));
  const isType = (it: Placed): boolean => !it.acts && !it.hoisted && !it.declares.length && it.words.size > 0;
  const types = program.statements.filter((it) => isType(it) && roots.some(({ cell }) => cell === it.cell));
  const lineOf = (it: Placed): number => it.source().search(/\S/);
  return [...types, ...needed]
    .sort((a, b) => a.cell - b.cell || lineOf(a) - lineOf(b))
    .map((it) => it.source().trim())
    .join("\n\n");
}

function notesOn(program: Program, name: string, chosen: Placed): string[] {
  const cells = new Set(
    program.statements.filter((it) => it.isCode && it.declares.includes(name)).map(({ cell }) => cell),
  );
  if (!chosen.isCode)
    return [`${name} stands in a text cell, where Jupyter doesn't run it. It was taken from there.`];
  if (cells.size < 2) return [];
  return [
    `${name} is defined in ${cells.size} cells. The last, cell ${chosen.cell + 1}, takes effect, and was used.`,
  ];
}

/** Undefined if the notebook has no trace of the answer. What a marker should know is added to `notes`. */
export function extractAnswer(
  program: Program,
  entry: ExerciseEntry,
  notes: string[],
): FoundAnswer | undefined {
  const { id, functions } = entry;
  const definitions = functions.map((name) => definitionOf(program, name));
  const stubs = functions.filter((_, i) => definitions[i]?.stub ?? true);
  const answer: FoundAnswer = { id, functions, stubs, cells: [], uses: [] };
  const broken = program.broken.findLast(
    ({ gradeId, names }) => gradeId === id || names.some((name) => stubs.includes(name)),
  );
  if (broken && stubs.length > 0) return { ...answer, problem: `The cell ${broken.problem}.` };
  const roots = definitions.filter((definition) => definition !== undefined);
  if (roots.length === 0) return undefined;
  definitions.forEach((definition, i) =>
    notes.push(...(definition ? notesOn(program, functions[i], definition) : [])),
  );
  try {
    const readings = readingsOf(program, entry, roots);
    const remarks = redefinitions(program, roots, readings[0].names).map(
      ([name, { cell }]) =>
        `Cell ${cell + 1} of the notebook, counting text cells too, defines \`${name}\` again.`,
    );
    const [first, ...others] = readings.map((it) => ({
      ...{ ...answer, cells: it.cells, uses: it.uses, remarks },
      listing: listingOf(program, it, roots),
      problem: problemOf(program, it),
    }));
    return { ...first, others: others.filter(({ problem }) => !problem) };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { ...answer, problem: "The answer is too large or too deeply nested to be read." };
  }
}
