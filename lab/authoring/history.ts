// Keeps the earlier forms of a lesson's code cells, by which the grader corrects notebooks that were not updated.
import type { History } from "../classroom/course/history";
import { namesOf } from "../classroom/update/merge-lines";
import type { Cell } from "../classroom/notebook/read";
import { isAnswerCell } from "../classroom/update/unmerge";
import { stubOfCell } from "./answer-module";

/** By id, the code cells of an answered lesson as students get them. */
function handedOut(answered: Cell[]): Map<string, string> {
  const code = answered.filter(({ cell_type }) => cell_type === "code");
  return new Map(code.map((it) => [it.id as string, isAnswerCell(it) ? stubOfCell(it.source) : it.source]));
}

const linesOf = (source: string): string[] => source.split("\n").map((line) => line.trim());

/** `history`, with what has changed between the answered lesson as it was `before` and as it is `now`. */
export function extendHistory(history: History, before: Cell[], now: Cell[]): History {
  const earlier = handedOut(before);
  const extended: History = {};
  for (const [id, form] of handedOut(now)) {
    const last = before.length > 0 ? (earlier.get(id) ?? "") : form;
    // Students get this file, so a line that was given once and is now a part of the answer is left out.
    const answer = linesOf(now.find((cell) => cell.id === id)?.source ?? "");
    const isSecret = (line: string): boolean =>
      answer.includes(line.trim()) && !linesOf(form).includes(line.trim());
    const withoutAnswer = (source: string): string =>
      source
        .split("\n")
        .filter((line) => !isSecret(line))
        .join("\n");
    const forms = new Set([...(history[id] ?? []), last].map(withoutAnswer));
    forms.delete(form);
    // An answer can't rest on a cell that declares nothing.
    if (forms.size > 0 && namesOf(form).length > 0) extended[id] = [...forms, form];
  }
  return extended;
}
