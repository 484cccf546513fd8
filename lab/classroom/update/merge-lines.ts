// A three-way merge of one cell, line by line. It replaces only lines that are still as they were handed out.
// Unlike git's, it has no conflict where a corrected line is merely next to one of the student's.
import { diffArrays } from "diff";
import { convertCell } from "../cells/convert";
import { parseCell } from "../cells/statements";

/** Lines that were replaced in a cell as it is handed out. */
export interface Correction {
  removed: string[];
  added: string[];
  /** The index of the first line, in the cell as it was and as it is now. */
  start: { before: number; now: number };
}

export interface MergedLines {
  source: string;
  /** The corrections that clash with what the student wrote, and were not made. */
  conflicts: Correction[];
}

/** A change to the student's lines: these are removed, and the others are added at one index. */
interface Edit {
  correction: Correction;
  remove: number[];
  at: number;
}

const hasWord = (line: string = ""): boolean => /\w/.test(line);

/** Indentation is ignored, except where nothing else tells one closing brace from another. */
const keyOf = (line: string): string => (hasWord(line) ? line.trim() : line.trimEnd());

/** For each of the `given` lines, its index among the student's `own`, if it is still there. */
function align(given: string[], own: string[]): (number | undefined)[] {
  const keys = own.map(keyOf);
  const places: (number | undefined)[] = [];
  let next = 0;
  for (const { added, removed, count } of diffArrays(given.map(keyOf), keys)) {
    if (added) next += count;
    else for (let i = 0; i < count; i++) places.push(removed ? undefined : next++);
  }
  // A top-level line may have been moved.
  return places.map((place, i) => {
    const moved = /^\w/.test(given[i]) ? own.indexOf(given[i]) : -1;
    return place ?? (moved < 0 || places.includes(moved) ? undefined : moved);
  });
}

/** Where as many lines were added as removed, each is a correction of its own. */
function correctionsBetween(before: string[], now: string[]): Correction[] {
  const corrections: Correction[] = [];
  const start = { before: 0, now: 0 };
  let open: Correction | undefined;
  for (const { added, removed, value } of diffArrays(before, now)) {
    if (!added && !removed) open = undefined;
    else if (!open) corrections.push((open = { removed: [], added: [], start: { ...start } }));
    open?.[added ? "added" : "removed"].push(...value);
    if (!added) start.before += value.length;
    if (!removed) start.now += value.length;
  }
  return corrections.flatMap(({ removed, added, start }) =>
    removed.length === added.length
      ? removed.map((line, i) => ({
          removed: [line],
          added: [added[i]],
          start: { before: start.before + i, now: start.now + i },
        }))
      : { removed, added, start },
  );
}

/** Undefined if the student has changed the lines to replace, or both neighbours of a new one. */
function editFor(correction: Correction, before: string[], places: (number | undefined)[]): Edit | undefined {
  const start = correction.start.before;
  if (correction.removed.length > 0) {
    const remove = places.slice(start, start + correction.removed.length);
    const isIntact = remove.every((place): place is number => place !== undefined);
    return isIntact ? { correction, remove, at: remove[0] } : undefined;
  }
  const above = start === 0 ? -1 : places[start - 1];
  const below = places[start];
  // A line with words is the surer neighbour, since the student has braces and empty lines too.
  if (below !== undefined && (above === undefined || (start > 0 && !hasWord(before[start - 1]))))
    return { correction, remove: [], at: below };
  return above === undefined ? undefined : { correction, remove: [], at: above + 1 };
}

function withEdits(own: string[], edits: Edit[]): string {
  const removed = new Set(edits.flatMap(({ remove }) => remove));
  const addedAt = (i: number): string[] => edits.flatMap((it) => (it.at === i ? it.correction.added : []));
  const lines = own.flatMap((line, i) => [...addedAt(i), ...(removed.has(i) ? [] : [line])]);
  return [...lines, ...addedAt(own.length)].join("\n");
}

/** The names that a cell declares at its top level, as often as it does. */
export const namesOf = (source: string): string[] =>
  parseCell(source).statements.flatMap(({ declares }) => declares);

/** Whether the merged code has a fault that the student's had not: bad syntax, a name twice, or a lost parameter. */
function isBroken(merged: string, own: string, now: string): boolean {
  if (parseCell(own).problem) return false;
  if (parseCell(merged).problem) return true;
  const repeats = (source: string): number => namesOf(source).length - new Set(namesOf(source)).size;
  const known = new Set([...namesOf(own), ...convertCell(own).uses, ...convertCell(now).uses]);
  const { javascript, uses } = convertCell(merged);
  return (
    repeats(merged) > repeats(own) ||
    uses.some((name) => !known.has(name)) ||
    (compiles(convertCell(own).javascript) && !compiles(javascript))
  );
}

/** TypeScript's parser lets a block declare one name twice, and JavaScript's doesn't. Nothing is run. */
function compiles(javascript: string): boolean {
  try {
    return Boolean(new Function(javascript));
  } catch {
    return false;
  }
}

/** The student's `own` code, with what was corrected between the cell as it was `before` and as it is `now`. */
export function mergeLines(own: string, before: string, now: string): MergedLines {
  const ownLines = own.split("\n");
  const oldLines = before.split("\n");
  const newLines = now.split("\n");
  const oldPlaces = align(oldLines, ownLines);
  const newPlaces = align(newLines, ownLines);
  const hasArrived = ({ removed, added, start }: Correction): boolean =>
    added.some((line) => line.trim()) &&
    added.every((_, i) => newPlaces[start.now + i] !== undefined) &&
    removed.every((line, i) => oldPlaces[start.before + i] === undefined || !hasWord(line));
  const wanted = correctionsBetween(oldLines, newLines).filter((it) => !hasArrived(it));

  let edits = wanted.flatMap((it) => editFor(it, oldLines, oldPlaces) ?? []);
  const breaks = (some: Edit[]): boolean => isBroken(withEdits(ownLines, some), own, now);
  if (edits.length > 0 && breaks(edits))
    edits = edits.reduce((safe: Edit[], edit) => (breaks([...safe, edit]) ? safe : [...safe, edit]), []);
  return {
    source: withEdits(ownLines, edits),
    conflicts: wanted.filter((it) => !edits.some(({ correction }) => correction === it)),
  };
}
