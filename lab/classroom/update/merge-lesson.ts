// Brings a lesson as it is handed out now into a student's notebook. No text of the student's is ever dropped.
// With the lesson that the notebook came from, the same merge puts back what was deleted, typed over or merged.
import { sha256 } from "../../shared/hash";
import { type History } from "../course/history";
import { outdatedForm } from "./corrected";
import { formDigest } from "./earlier-forms";
import { lostStatements, provides } from "./lost-statements";
import { mergeLines, type Correction } from "./merge-lines";
import { gradeIdOf, type Cell, type Notebook } from "../notebook/read";
import { isSelfMarking } from "../notebook/self-marking";
import { stillUsed } from "./still-used";
import { declaresAny, functionsAskedBy, isAnswerCell, unmerge } from "./unmerge";
import { codeCell, SETUP_CELL } from "../notebook/write";

const SENTENCES = {
  added: "new",
  corrected: "corrected",
  removed: "taken out of the lesson",
  both: "corrected, with your version kept below",
  interleaved: "corrected around your own lines, so run them and their checks again",
  clashed: "corrected where you had changed them, so make these corrections yourself",
  stillUsed: "added, to keep what your code uses and the lesson no longer declares",
  reworded: "corrected where you had answered, so compare your answer with the text above it",
  deleted: "deleted",
  emptied: "emptied",
  overwritten: "typed over, with what you wrote kept beside them",
  incomplete: "missing a part",
  merged: "merged with another cell",
  retyped: "turned into another type of cell",
};

export interface Change {
  kind: keyof typeof SENTENCES;
  /** The cell's grade id, or how it begins. */
  cell: string;
  /** The corrections that could not be made in it. */
  conflicts?: Correction[];
}

/** A cell of the student's notebook, and what it is in the lesson before and now. One of their own is neither. */
interface Place {
  own?: Cell;
  before?: Cell;
  now?: Cell;
}

function change(kind: Change["kind"], cell: Cell): Change {
  if (isSelfMarking(cell)) return { kind, cell: cell.id ?? "markYourself" };
  if (cell.id === SETUP_CELL) return { kind, cell: "the first code cell" };
  const [line] = cell.source
    .replace(/<[^>\n]{1,20}>|[#*]/g, "")
    .trim()
    .split("\n");
  return { kind, cell: gradeIdOf(cell) ?? `"${line.length > 40 ? `${line.slice(0, 40)}…` : line}"` };
}

/** For each of `cells`, the cell of the lesson that it is. A copy, which has another id, is none. */
function identify(cells: Cell[], lesson: Cell[]): (Cell | undefined)[] {
  const free = new Set(lesson);
  const found = cells.map((): Cell | undefined => undefined);
  const signs: ((cell: Cell, given: Cell, i: number) => boolean)[] = [
    (cell, given) => cell.id !== undefined && cell.id === given.id,
    (cell, given) => gradeIdOf(cell) !== undefined && gradeIdOf(cell) === gradeIdOf(given),
    (cell, given, i) =>
      isAnswerCell(given) &&
      given.cell_type === "markdown" &&
      cell.cell_type !== "code" &&
      found[i - 1] === lesson[lesson.indexOf(given) - 1] &&
      !lesson.some((it) => !isAnswerCell(it) && it.source === cell.source),
    (cell, given) => cell.source === given.source && (given.cell_type === "code" || !isAnswerCell(given)),
  ];
  // Twice, since a written answer is found by its question, which may itself be found only by its text.
  for (const sign of [...signs, signs[2]]) {
    for (const [i, cell] of cells.entries()) {
      found[i] ??= [...free].find((given) => sign(cell, given, i));
      free.delete(found[i] as Cell);
    }
  }
  return found;
}

/** Where nothing says what was handed out, a cell whose id is the hash of its text is as it came. */
const isAsItCame = ({ id, source }: Cell): boolean => id === sha256(source, 8);

/** Adds a place for each cell of the lesson that the notebook lacks, after the one that comes before it. */
function withMissing(places: Place[], lesson: Cell[], before: (Cell | undefined)[]): Place[] {
  const all = [...places];
  let at = -1;
  for (const [i, now] of lesson.entries()) {
    let found = all.findIndex((place) => place.now === now);
    // A stub would take the place of an answer that stands in another cell.
    const elsewhere = all.findLastIndex(
      ({ own }) => found < 0 && own?.cell_type === "code" && declaresAny(own.source, functionsAskedBy(now)),
    );
    const isWhole = functionsAskedBy(now).every((name) =>
      all.some(({ own }) => found >= 0 || declaresAny(own?.source ?? "", [name])),
    );
    if (found < 0 && isWhole) found = elsewhere;
    // As an empty cell, it will get only the functions that stand nowhere else.
    const own = elsewhere < 0 ? undefined : { ...now, source: "" };
    if (found < 0) all.splice(++at, 0, { own, now, before: before[i] });
    else at = found;
  }
  return all;
}

/** Follows the lesson's new order, unless the student has chosen another. Their cells stay below the one they follow. */
function inLessonOrder(places: Place[], lesson: Cell[], handedOut: Cell[]): Place[] {
  const old = places.flatMap(({ before }) => (before ? handedOut.indexOf(before) : []));
  if (handedOut.length === 0 || old.some((index, i) => index < old[i - 1])) return places;
  let rank = -1;
  const ranks = new Map(
    places.map((place) => [place, (rank = place.now ? lesson.indexOf(place.now) : rank)]),
  );
  return places.toSorted((a, b) => Number(ranks.get(a)) - Number(ranks.get(b)));
}

/** A code cell that the student has edited, and that was corrected too. */
function mergeCode(own: Cell, before: Cell, now: Cell): [Cell[], Change?] {
  const { source, conflicts } = mergeLines(own.source, before.source, now.source);
  const began = isAnswerCell(now) && source !== own.source && { mtlab_began_as: formDigest(before.source) };
  const merged = { ...own, source, metadata: { ...began, ...own.metadata } };
  if (conflicts.length === 0)
    return [[merged], source === own.source ? undefined : change("interleaved", now)];
  if (isAnswerCell(now)) return [[merged], { ...change("clashed", now), conflicts }];
  return [[now, { ...merged, id: undefined, metadata: {} }], change("both", now)];
}

/** For an answer that has missed a correction, `before` is the form that it is still in. */
function withTrueBase(place: Place, history: History): Place {
  const { own, before, now } = place;
  // Once corrections have been merged into an answer, a student who takes one back means it.
  if (!own || !now || !isAnswerCell(now) || own.metadata.mtlab_began_as) return place;
  const source = outdatedForm(own.source, (before ?? now).source, history[now.id as string]);
  return source ? { own, before: { ...now, source }, now } : place;
}

/** Whether the student's cell has no word or sign that the lesson's lacks. */
function addsNothing(own: Cell, now: Cell): boolean {
  const wordsOf = ({ source }: Cell): string[] => source.match(/[\p{L}\p{N}_$]+|\S/gu) ?? [];
  const words = new Set(wordsOf(now));
  return wordsOf(own).every((word) => words.has(word));
}

/** The cells that stand in one place after the merge, and what became of it. */
function settle({ own, before, now }: Place, all: Place[]): [Cell[], Change?] {
  if (!own) return [[now as Cell], change(before ? "deleted" : "added", now as Cell)];
  const isUntouched = before ? own.source === before.source : isAsItCame(own);
  if (!now) return isUntouched ? [[], change("removed", own)] : [[own]];
  const metadata = { ...own.metadata, ...now.metadata };
  const kept =
    own.cell_type === now.cell_type ? { ...own, id: now.id, metadata } : { ...now, source: own.source };
  if (own.source.trim() === "") {
    const isElsewhere = all.some((place) => declaresAny(place.own?.source ?? "", functionsAskedBy(now)));
    return isElsewhere ? [[kept]] : [[now], change("emptied", now)];
  }
  if (own.source === now.source || before?.source === now.source)
    return [[kept], own.cell_type === now.cell_type ? undefined : change("retyped", now)];
  if (isUntouched) return [[{ ...now, metadata }], change("corrected", now)];
  if (before && now.cell_type === "code") return mergeCode(kept, before, now);
  if (isAnswerCell(now)) return [[kept], before && change("reworded", now)];
  if (!before && addsNothing(own, now) && own.id === SETUP_CELL) return [[now], change("corrected", now)];
  return [[now, { ...own, id: undefined, metadata: {} }], change("both", now)];
}

/** An edited cell with the statements that it had `lost`. The student's text always stays, or says nothing new. */
function withLost(own: Cell, now: Cell, lost: string[], code: string[]): [Cell[], Change] {
  const theirs = { ...own, id: undefined, metadata: {} };
  const isAkin = provides(own.source).some((name) => provides(now.source).includes(name));
  if (!isAnswerCell(now)) {
    if (isAkin && addsNothing(own, now) && own.id === SETUP_CELL) return [[now], change("incomplete", now)];
    // What stands in a check's place is likely an answer, which must run before it.
    return [
      gradeIdOf(now) ? [theirs, now] : [now, theirs],
      change(isAkin ? "incomplete" : "overwritten", now),
    ];
  }
  const source = lost.join("\n\n");
  if (!isAkin && own.source.trim()) {
    const isElsewhere = code.some((other) =>
      provides(other).some((name) => provides(now.source).includes(name)),
    );
    return [[isElsewhere ? { ...now, source } : now, theirs], change("overwritten", now)];
  }
  // A function may be called above its declaration, and a constant may not be read there.
  const isFunction = (text: string): boolean => /^(async )?function /m.test(text);
  const parts = [
    ...lost.filter((text) => !isFunction(text)),
    own.source.trimEnd(),
    ...lost.filter(isFunction),
  ];
  return [[{ ...own, source: parts.filter(Boolean).join("\n\n") }], change("incomplete", now)];
}

/** Puts back what the lesson must define, where the student's own edit has taken it away. */
function withNothingLost(places: Place[], settled: [Cell[], Change?][]): [Cell[], Change?][] {
  const code = settled.flatMap(([cells]) =>
    cells.flatMap((it) => (it.cell_type === "code" ? it.source : [])),
  );
  const edited = places.map(({ before, now }, i) => {
    const [[cell], made] = settled[i];
    const isEdited =
      !made && now?.cell_type === "code" && before?.source === now.source && cell.source !== now.source;
    return isEdited ? now : undefined;
  });
  const lost = lostStatements(
    edited.filter((cell) => cell !== undefined),
    code,
  );
  return settled.map((one, i) => {
    const now = edited[i];
    const statements = (now && lost.get(now)) ?? [];
    return now && statements.length > 0 ? withLost(one[0][0], now, statements, code) : one;
  });
}

/** Below each place, adds a cell with what it used to declare, if that is still used. */
function withStillUsed(places: Place[], settled: [Cell[], Change?][]): [Cell[], Change?][] {
  const codeOf = (cell?: Cell): string => (cell?.cell_type === "code" ? cell.source : "");
  const before = places.map(({ own }) => codeOf(own));
  const after = settled.flatMap(([cells]) => cells.map(codeOf));
  const kept = stillUsed(before, after).map((source) => codeCell(source));
  return settled.flatMap((one, i): [Cell[], Change?][] =>
    kept[i].source ? [one, [[kept[i]], change("stillUsed", kept[i])]] : [one],
  );
}

function withUniqueIds(cells: Cell[]): Cell[] {
  const taken = new Set<string>();
  return cells.map((cell) => {
    let id = cell.id ?? sha256(`own ${cell.source}`, 12);
    while (taken.has(id)) id = sha256(id, 12);
    taken.add(id);
    return { ...cell, id };
  });
}

/**
 * `own` with what is new in `lesson`. `handedOut` is the lesson that `own` began as: without it, a cell that
 * may have been edited is kept. With `handedOut` equal to `lesson`, this only repairs damage and makes
 * the corrections that were missed.
 */
export function mergeLesson(
  own: Notebook,
  lesson: Notebook,
  handedOut?: Notebook,
  history: History = {},
): { notebook: Notebook; changes: Change[] } {
  const changes: Change[] = [];
  const base = handedOut?.cells ?? [];
  const cells = own.cells.flatMap((cell, i) => {
    const parts = unmerge(cell, own.cells.toSpliced(i, 1), (handedOut ?? lesson).cells);
    if (parts.length > 1) changes.push(change("merged", parts.find(isAnswerCell) ?? parts[0]));
    return parts;
  });
  // A merge can leave an empty cell behind, under the id of one of its parts.
  const whole = cells.filter(
    (cell) =>
      cell.source.trim() || !cells.some((it) => it !== cell && it.id && it.id === cell.id && it.source),
  );
  const before = identify(whole, base);
  const now = identify(whole, lesson.cells);
  const earlier = identify(lesson.cells, base);
  const found = whole.map((cell, i) => ({ own: cell, before: before[i], now: now[i] }));
  const places = withMissing(inLessonOrder(found, lesson.cells, base), lesson.cells, earlier);
  const settled = withStillUsed(
    places,
    withNothingLost(
      places,
      places.map((place) => settle(withTrueBase(place, history), places)),
    ),
  );
  const { mtlab, mtlab_release } = lesson.metadata;
  const metadata = { ...lesson.metadata, ...own.metadata, mtlab, mtlab_release };
  return {
    notebook: {
      ...own,
      nbformat_minor: Math.max(5, own.nbformat_minor),
      metadata,
      cells: withUniqueIds(settled.flatMap(([some]) => some)),
    },
    changes: [...changes, ...settled.flatMap(([, one]) => one ?? [])],
  };
}

/** Whether a change brings a correction of the lesson, and doesn't only repair damage. */
export const isCorrection = ({ kind }: Change): boolean =>
  ["corrected", "interleaved", "clashed", "stillUsed"].includes(kind);

function describeConflicts({ cell, conflicts = [] }: Change): string[] {
  return conflicts.flatMap(({ removed, added }) => [
    ...removed.map((line) => `  ${cell} had: ${line.trim()}`),
    ...added.map((line) => `  ${cell} now has: ${line.trim()}`),
  ]);
}

/** A line for each kind of change, such as `deleted: masks, check-masks`. */
export function describeChanges(changes: Change[]): string[] {
  return Object.entries(SENTENCES).flatMap(([kind, sentence]) => {
    const cells = changes.filter((one) => one.kind === kind).map(({ cell }) => cell);
    const more = cells.length > 6 ? `, and ${cells.length - 6} more` : "";
    const corrections = changes.flatMap((one) => (one.kind === kind ? describeConflicts(one) : []));
    return cells.length > 0 ? [`${sentence}: ${cells.slice(0, 6).join(", ")}${more}`, ...corrections] : [];
  });
}
