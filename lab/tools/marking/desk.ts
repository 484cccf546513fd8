// What the marking page can ask for, and change. No reply holds a student's name.
import { z } from "zod";
import { UserError } from "../../shared/errors";
import { addItem, editItem, editPile, editSchema, idOfItem, itemsOf, verdictOn } from "./edits";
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
  const shown = new Map<string, Pile>();
  const lastSeen = new Map<string, Question>();

  function questionOf(body: unknown): Question {
    const { question: id } = parse(z.object({ question: z.string() }), body);
    const last = lastSeen.get(id);
    const found = questions().find((question) => question.id === id) ?? (last && { ...last, piles: [] });
    if (!found) throw new UserError("That question is not in this folder. Reload the page.");
    lastSeen.set(id, found);
    return found;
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
    const { id, guide, piles } = questionOf(body);
    for (const pile of piles) shown.set(`${id} ${pile.key}`, pile);
    return {
      guide: guide(),
      piles: piles.map(({ key, members, measured, html }) => ({
        key,
        count: members.length,
        measured,
        html: html(),
      })),
    };
  }
  function state(body: unknown): object {
    const question = questionOf(body);
    const rows = sheet.read();
    return {
      rubric: itemsOf(rows, question).map((item) => ({
        id: idOfItem(item),
        text: item.cells.comment,
        points: item.mark ?? 0,
      })),
      verdicts: Object.fromEntries(question.piles.map((pile) => [pile.key, verdictOn(pile, question, rows)])),
    };
  }
  async function save(body: unknown): Promise<object> {
    const edit = parse(editSchema, body);
    await sheet.change((rows) => {
      const question = questionOf(body);
      if (edit.field === "add") return addItem(rows, question, edit, marker);
      if (["text", "points", "delete"].includes(edit.field)) return editItem(rows, question, edit);
      const pile =
        question.piles.find(({ key }) => key === edit.target) ?? shown.get(`${question.id} ${edit.target}`);
      if (!pile) throw new UserError("A regrade has replaced the answer that this was for.");
      editPile(rows, question, pile, edit, marker);
    });
    return state(body);
  }
  return new Map(Object.entries({ overview, answers, state, save }));
}
