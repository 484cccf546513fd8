// What one save of the marking page does to the rows. It changes one field, and only if the marker has seen its value.
import { z } from "zod";
import { keyOf, keyOfRow } from "../../classroom/marks/marks-merge";
import { isFilled, type Row } from "../../classroom/marks/marks-sheet";
import { CHANGED } from "../../classroom/marks/renew-sheet";
import {
  describeItem,
  rubricsIn,
  tickedItems,
  ticksOf,
  verdictOf,
  withMark,
} from "../../classroom/marks/rubric";
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { parseNumber } from "../../shared/node/csv";
import { foldText } from "../../shared/text";
import type { Rows } from "./open-sheet";
import type { Pile, Question } from "./piles";

const text = z.string().transform((typed) => typed.replace(/[^\P{Cc}\n]|\p{Cs}/gu, " ").trim());

/** `target` is a pile's key or an item's id, and `seen` is what the field held when the marker edited it. */
export const editSchema = z.object({
  field: z.enum(["mark", "comment", "tick", "untick", "add", "text", "points", "delete"]),
  target: z.string(),
  value: text,
  seen: z.string().default(""),
});
export type Edit = z.infer<typeof editSchema>;

export interface Verdict {
  /** How many gave this answer. */
  count: number;
  mark?: number;
  comment: string;
  ticks: string[];
  marker: string;
  note: string;
  seen: { mark: string; comment: string };
}

/** A row for each student of the pile, for the very answer that the pile shows. */
function rowsOf({ members }: Pile, { id: question }: Question, rows: Rows): Row[] {
  return members.map(({ student, answerId }) => {
    const cells = { question, student, "answer id": answerId };
    return rows.get(keyOf(student, question, answerId)) ?? { where: "", cells };
  });
}

export function itemsOf(rows: Rows, { id }: Question): Row[] {
  return rubricsIn([...rows.values()]).get(id) ?? [];
}

export const idOfItem = ({ cells }: Row): string => foldText(cells.rubric);

/** The rows that have this item ticked, whoever marked them. */
export function rowsThatTick(rows: Rows, { id }: Question, item: string): Row[] {
  return [...rows.values()].filter(
    (row) => ticksOf(row).includes(item) && foldText(row.cells.question) === id,
  );
}

/** Equal answers may have been marked differently in a spreadsheet. The note then says so. */
export function verdictOn(pile: Pile, question: Question, rows: Rows): Verdict {
  const own = rowsOf(pile, question, rows);
  const different = (valueOf: (row: Row) => string): string[] => [...new Set(own.map(valueOf))];
  const marks = different((row) => verdictOf(row) || "no mark");
  const comments = different(({ cells }) => cells.comment ?? "");
  const notes = [
    marks.length > 1 &&
      `These equal answers have different marks (${different(({ mark }) => String(mark ?? "none")).join("; ")}). Yours will replace them all.`,
    comments.length > 1 &&
      `These equal answers have different comments (${comments.map((comment) => comment || "none").join("; ")}). Yours will replace them all.`,
    own.some(({ cells }) => cells.note?.includes(CHANGED)) &&
      "The answer changed after it was marked. Mark it again.",
  ];
  return {
    count: own.length,
    mark: marks.length === 1 ? own[0].mark : undefined,
    comment: comments.length === 1 ? comments[0] : "",
    ticks: marks.length === 1 ? ticksOf(own[0]) : [],
    marker: different(({ cells }) => cells.marker)
      .filter(Boolean)
      .join(", "),
    note: notes.filter(Boolean).join(" "),
    seen: { mark: marks.join("; "), comment: comments.join("; ") },
  };
}

/** A save that would change nothing needs no question. */
function refuseUnseen(what: string, now: string, { seen, value }: Edit, shown: string = now): void {
  if (now === seen || now === value) return;
  throw new UserError(`Meanwhile ${what} was changed elsewhere, to "${shown}". Try again to overrule that.`);
}

function withVerdict(row: Row, mark: number | undefined, ticks: string[], marker: string): Row {
  const note = row.cells.note?.replace(CHANGED, "").trim() ?? "";
  const next = withMark(row, mark, { rubric: ticks.join(" "), note });
  return withMark(next, mark, { marker: isFilled(next) || ticks.length > 0 ? marker : "" });
}

/** A row's ticks but one. Those of items that a spreadsheet has deleted go too. */
function otherTicks(ticks: string[], left: string, items: Row[]): string[] {
  return ticks.filter((tick) => tick !== left && items.map(idOfItem).includes(tick));
}

function describeMarks(own: Row[], rows: Rows): string {
  const rubrics = rubricsIn([...rows.values()]);
  const marks = own.map(
    (row) => tickedItems(row, rubrics).map(describeItem).join(", ") || String(row.mark ?? "no mark"),
  );
  return [...new Set(marks)].join("; ");
}

export function editPile(rows: Rows, question: Question, pile: Pile, edit: Edit, marker: string): void {
  const { field, value } = edit;
  const now = verdictOn(pile, question, rows);
  const own = rowsOf(pile, question, rows);
  const change = (edited: (row: Row) => Row): void =>
    own.forEach((row) => rows.set(keyOfRow(row), edited(row)));
  if (field === "comment") {
    refuseUnseen("this comment", now.seen.comment, edit);
    return change((row) =>
      withMark(row, row.mark, {
        comment: value,
        marker: row.mark === undefined ? value && marker : row.cells.marker,
      }),
    );
  }
  if (field === "untick" && !own.some((row) => ticksOf(row).includes(value))) return;
  // Each tick is a field of its own, so it leaves the others as they are.
  const losesNothing = (field !== "mark" && now.ticks.length > 0) || now.seen.mark === "no mark";
  if (!losesNothing) refuseUnseen("this mark", now.seen.mark, edit, describeMarks(own, rows));
  if (field === "mark") {
    const mark = parseNumber(value, "The mark");
    if (mark !== undefined && (mark < 0 || mark > question.outOf))
      throw new UserError(`${mark} is not between 0 and ${question.outOf}.`);
    return change((row) => withVerdict(row, mark, [], marker));
  }
  const items = itemsOf(rows, question);
  if (field === "tick" && !items.map(idOfItem).includes(value))
    throw new UserError("That item has been deleted from the rubric.");
  const others = otherTicks(now.ticks, value, items);
  change((row) => withVerdict(row, undefined, field === "tick" ? [...others, value] : others, marker));
}

function pointsIn(typed: string): number {
  const points = parseNumber(typed, "The item's points");
  if (points === undefined) throw new UserError("Give the item its points.");
  return points;
}

/** An id comes from the item's first text, so two markers who add the same item to their copies add one. */
export function addItem(rows: Rows, question: Question, { target, value }: Edit, marker: string): void {
  const comment = text.parse(target);
  const points = pointsIn(value);
  if (comment === "") throw new UserError("Give the item a text.");
  const twin = itemsOf(rows, question).find(({ cells }) => foldText(cells.comment) === foldText(comment));
  if (twin?.mark === points) return;
  if (twin) throw new UserError("The rubric has that item already.");
  const cells = {
    question: question.id,
    student: "",
    rubric: `r${sha256(foldText(comment), 6)}`,
    comment,
    marker,
  };
  while (rows.has(keyOfRow({ where: "", cells }))) cells.rubric += "x";
  rows.set(keyOfRow({ where: "", cells }), withMark({ where: "", cells }, points));
}

/** An answer whose only tick was a deleted item is unmarked again. */
export function editItem(rows: Rows, question: Question, edit: Edit): void {
  const { field, target, value } = edit;
  const items = itemsOf(rows, question);
  const item = items.find((row) => idOfItem(row) === target);
  if (!item && field === "delete") return;
  if (!item) throw new UserError("That item has been deleted from the rubric.");
  if (field === "text") {
    refuseUnseen("this item's text", item.cells.comment, edit);
    if (value === "") throw new UserError("Give the item a text, or delete it.");
    rows.set(keyOfRow(item), withMark(item, item.mark, { comment: value }));
  } else if (field === "points") {
    refuseUnseen("this item's worth", String(item.mark ?? 0), edit);
    rows.set(keyOfRow(item), withMark(item, pointsIn(value)));
  } else {
    const ticked = rowsThatTick(rows, question, target);
    refuseUnseen("the number of students who have this item", String(ticked.length), edit);
    rows.delete(keyOfRow(item));
    for (const row of ticked)
      rows.set(
        keyOfRow(row),
        withVerdict(row, undefined, otherTicks(ticksOf(row), target, items), row.cells.marker),
      );
  }
}
