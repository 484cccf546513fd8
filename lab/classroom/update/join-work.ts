// Joins two copies of a student's notebook, exercise by exercise. Work never gives way to a blank, and where both
// copies have work, the caller chooses.
import { group } from "d3-array";
import type { History } from "../course/history";
import { gradeIdOf, type Cell, type Notebook } from "../notebook/read";
import { digestOf } from "../notebook/write";
import { outdatedForm } from "./corrected";
import { type Change, mergeLesson } from "./merge-lesson";
import { mergeLines } from "./merge-lines";
import { declaresAny, functionsAskedBy, isAnswerCell } from "./unmerge";

export type Side = "here" | "there" | "both";

/** An exercise, a question or another cell that has different work in each copy. */
export interface Clash {
  id: string;
  name: string;
  /** `both` is there if the two changed different lines, as when each has one of an exercise's two functions. */
  texts: { here: string; there: string; both?: string };
}

export interface Joined {
  notebook: Notebook;
  /** What came from the other copy: the ids of exercises and questions, and how many other cells. */
  answers: string[];
  otherCells: number;
  /** The lesson's corrections that could not be made in those answers. */
  unmade: Change[];
}

/** What a notebook began as, where that was not kept, as in a submission. The history has every form of its code. */
function likelyOriginal(own: Notebook, lesson: Notebook, history: History): Notebook {
  if (own.metadata.mtlab?.digest === lesson.metadata.mtlab?.digest) return lesson;
  const cells = lesson.cells.flatMap((given) => {
    const { source = given.source } = own.cells.find(({ id }) => id === given.id) ?? {};
    const forms = history[given.id ?? ""] ?? [];
    // A blank is its own original, also where only a comment has changed since.
    if (forms.includes(source)) return { ...given, source };
    if (given.cell_type === "code")
      return { ...given, source: outdatedForm(source, given.source, forms) ?? given.source };
    return source === given.source || isAnswerCell(given) ? given : [];
  });
  return { ...lesson, cells };
}

/** A notebook of any release, in the form of this one. `original` is the lesson that it began as. */
export function upToDate(
  own: Notebook,
  lesson: Notebook,
  history: History,
  original: Notebook = likelyOriginal(own, lesson, history),
): ReturnType<typeof mergeLesson> {
  return mergeLesson(own, lesson, original, history);
}

/** The cells by what they belong to. A student's own cell that defines an exercise's function is part of its answer. */
function partsOf({ cells }: Notebook, lesson: Notebook): Map<string, Cell[]> {
  return group(cells, (cell) => {
    const isOwnCode = cell.cell_type === "code" && !lesson.cells.some(({ id }) => id === cell.id);
    const exercise = lesson.cells.find((it) => isOwnCode && declaresAny(cell.source, functionsAskedBy(it)));
    return (exercise ?? cell).id as string;
  });
}

const withoutSpace = (text: string): string => text.replace(/\s/g, "");

/** `cells` with `added`, which are cells of `there`, each below the nearest one that stands above it there. */
function withPlaced(cells: Cell[], added: Cell[], there: Cell[]): Cell[] {
  const all = [...cells];
  let at = -1;
  for (const cell of there) {
    const found = all.findIndex(({ id }) => id === cell.id);
    if (found >= 0) at = found;
    if (added.includes(cell)) all.splice(found >= 0 ? at : ++at, Number(found >= 0), cell);
  }
  return all;
}

/** Both copies must be `upToDate` with `lesson`. */
export function joinWork(
  here: Notebook,
  { notebook: there, changes }: ReturnType<typeof upToDate>,
  lesson: Notebook,
  choose: (clash: Clash) => Side,
): Joined {
  const ownParts = partsOf(here, lesson);
  const answers: string[] = [];
  let cells = here.cells;
  let otherCells = 0;
  for (const [id, theirs] of partsOf(there, lesson)) {
    const given = lesson.cells.find((cell) => cell.id === id);
    const own = ownParts.get(id) ?? [];
    const workIn = (part: Cell[]): string[] =>
      part
        .map(({ source }) => source.trim())
        .filter((text) => text && withoutSpace(text) !== withoutSpace(given?.source ?? ""));
    const ownWork = workIn(own);
    const theirWork = workIn(theirs);
    const known = own.length > 0 ? ownWork : workIn(here.cells);
    if (theirWork.every((text) => known.includes(text))) continue;

    const texts: Clash["texts"] = { here: ownWork.join("\n\n"), there: theirWork.join("\n\n") };
    if (given?.cell_type === "code" && ownWork.length > 0 && own.length === 1 && theirs.length === 1) {
      const { source, conflicts } = mergeLines(texts.here, given.source.trim(), texts.there);
      if (conflicts.length === 0 && source !== texts.here && source !== texts.there) texts.both = source;
    }
    const name = (given && gradeIdOf(given)) ?? `"${texts.here.split("\n", 1)[0].slice(0, 40)}"`;
    const side = ownWork.every((text) => theirWork.includes(text)) ? "there" : choose({ id, name, texts });
    if (side === "here") continue;

    if (side === "both")
      cells = cells.map((cell) => (cell === own[0] ? { ...cell, source: texts.both ?? texts.here } : cell));
    else {
      const stays = (cell: Cell): boolean => !own.includes(cell) || theirs.some((it) => it.id === cell.id);
      cells = withPlaced(cells.filter(stays), theirs, there.cells);
    }
    if (given && isAnswerCell(given)) answers.push(name);
    else otherCells++;
  }

  // With the same text in both, the copy that has been run keeps its outputs and its order of execution.
  const runsOf = (some: Cell[]): number => some.filter((cell) => cell.execution_count).length;
  const isTheirs =
    digestOf(cells) === digestOf(there.cells) &&
    (cells !== here.cells
      ? runsOf(there.cells) >= runsOf(cells)
      : runsOf(cells) === 0 && runsOf(there.cells) > 0);
  if (isTheirs) cells = there.cells;
  return {
    notebook: cells === here.cells ? here : { ...here, cells },
    answers,
    otherCells,
    unmade: changes.filter(({ kind, cell }) => kind === "clashed" && answers.includes(cell)),
  };
}
