// What a marker needs beside a question's answers: the question, a sample answer and the mark scheme.
import fs from "node:fs";
import path from "node:path";
import type { Catalog } from "../course/catalog";
import { readNotebook } from "../notebook/read";
import { markSchemes } from "../answers/written";

/** How the text that heads a question's answers begins. */
export const HEADING = "QUESTION: ";
/** A last paragraph in italics tells how to use Jupyter, and is no part of the question. */
const ASIDE = /\n\n_[^\n]+_\s*$/;

/** A question as it reads in a spreadsheet, where nothing typesets TeX. A test notices one that needs more than this. */
export function promptText(prompt: string): string {
  return prompt
    .replace(ASIDE, "")
    .replace(
      /`[^`]*`|\$(\S(?:[^$\n]*\S)?)\$/g,
      (code, tex?: string) => tex?.replace(/\\sqrt /g, "√") ?? code,
    );
}

/** In Markdown. Undefined for a question that the course no longer has. */
export function guideTo(
  catalog: Catalog,
  id: string,
): { prompt: string; answer?: string; scheme?: string } | undefined {
  const question = catalog.question(id);
  if (!question) return undefined;
  const answered = path.join(catalog.folder, "solutions", `${question.lesson}.ipynb`);
  const marking = fs.existsSync(answered) ? markSchemes(readNotebook(answered)).get(id) : undefined;
  return { prompt: promptText(question.prompt), ...marking };
}

/** The cell that heads a question's answers in marks.csv. */
export function guideCell(catalog: Catalog, id: string): string {
  const guide = guideTo(catalog, id);
  const marking = guide?.scheme ? `\n\nSAMPLE ANSWER: ${guide.answer}\n\nMARK SCHEME: ${guide.scheme}` : "";
  return guide ? `${HEADING}${guide.prompt}${marking}` : "";
}
