// What the marking page can ask for, and change. No reply holds a student's name.
import { z } from "zod";
import { UserError } from "../../shared/errors";
import {
  addItem,
  editItem,
  editPile,
  editSchema,
  idOfItem,
  itemsOf,
  rowsThatTick,
  type Verdict,
  verdictOn,
} from "./edits";
import type { OpenSheet } from "./open-sheet";
import type { Pile, Question } from "./piles";

export interface Desk {
  /** As they are now, which a regrade may change. */
  questions(): Question[];
  sheet: OpenSheet;
  marker: string;
  /** Tells this grades folder from others, for the edits that the browser keeps until they are saved. */
  folder: string;
}

const REPLACED =
  "A regrade has replaced this answer. A mark that you give here does not pass to the new one.";

function parse<T>(schema: z.ZodType<T>, body: unknown): T {
  const parsed = schema.safeParse(body);
  if (parsed.success) return parsed.data;
  throw new UserError(`Fill in the ${parsed.error.issues[0].path.join(" ") || "request"}.`);
}

export function deskActions({
  questions,
  sheet,
  marker,
  folder,
}: Desk): Map<string, (body: unknown) => object | Promise<object>> {
  /** By question and key, each pile that a page was shown. After a regrade its mark still goes to that answer. */
  const shown = new Map<string, Map<string, Pile>>();
  const lastSeen = new Map<string, Question>();

  function questionOf(body: unknown): Question {
    const { question: id } = parse(z.object({ question: z.string() }), body);
    const last = lastSeen.get(id);
    const found = questions().find((question) => question.id === id) ?? (last && { ...last, piles: [] });
    if (!found) throw new UserError("That question is not in this folder. Reload the page.");
    lastSeen.set(id, found);
    return found;
  }
  /** The piles of today, and those that a page may still show. */
  function pilesOf({ id, piles }: Question): Map<string, Pile> {
    const all = shown.get(id) ?? new Map<string, Pile>();
    for (const pile of piles) all.set(pile.key, pile);
    shown.set(id, all);
    return all;
  }
  function overview(): object {
    const rows = sheet.read();
    const listed = questions().map((question) => ({
      ...question,
      piles: question.piles.length,
      marked: question.piles.filter((pile) => verdictOn(pile, question, rows).mark !== undefined).length,
    }));
    return { marker, folder, questions: listed };
  }
  function answers(body: unknown): object {
    const question = questionOf(body);
    const piles = question.piles.map(({ key, measured, html }) => ({ key, measured, html: html() }));
    return { guide: question.guide(), piles, state: state(body) };
  }
  function state(body: unknown): object {
    const question = questionOf(body);
    const rows = sheet.read();
    const keys = question.piles.map(({ key }) => key);
    const verdicts: Record<string, Verdict> = {};
    for (const [key, pile] of pilesOf(question))
      verdicts[key] = { ...verdictOn(pile, question, rows), ...(!keys.includes(key) && { note: REPLACED }) };
    return {
      question: question.id,
      keys,
      rubric: itemsOf(rows, question).map((item) => ({
        id: idOfItem(item),
        text: item.cells.comment,
        points: item.mark ?? 0,
        uses: rowsThatTick(rows, question, idOfItem(item)).length,
      })),
      verdicts,
    };
  }
  async function save(body: unknown): Promise<object> {
    const edit = parse(editSchema, body);
    await sheet.change((rows) => {
      const question = questionOf(body);
      if (edit.field === "add") return addItem(rows, question, edit, marker);
      if (["text", "points", "delete"].includes(edit.field)) return editItem(rows, question, edit);
      const pile = pilesOf(question).get(edit.target);
      if (!pile) throw new UserError("A regrade has replaced the answer that this was for.");
      editPile(rows, question, pile, edit, marker);
    });
    return state(body);
  }
  return new Map(Object.entries({ overview, answers, state, save }));
}
