// A mark belongs to the answer that its marker saw. The column "answer id" of marks.csv holds a hash of that answer.
import { sha256 } from "../../shared/hash";
import { foldText } from "../../shared/text";
import type { Catalog } from "../course/catalog";
import { readHistory } from "../course/history";
import { ADJUSTMENT, MODEL } from "../records/final-grade";
import type { Measured, TestResult } from "../records/record";
import { isFilled, type Row } from "./marks-sheet";

/** The letter stops a spreadsheet from taking the hash for a number. */
export const idOfText = (text: string): string => `x${sha256(foldText(text), 8)}`;

/** The lines that the student wrote. A correction of the lesson's own lines makes no other answer. */
function ownLines({ id, lesson, code = "" }: TestResult, catalog: Catalog): string[] {
  const forms = [
    catalog.exercises.find((it) => it.id === id)?.stub ?? "",
    ...(readHistory(catalog, lesson)[id] ?? []),
  ];
  const given = new Set(forms.join("\n").split("\n").map(foldText));
  return code.split("\n").filter((line) => !given.has(foldText(line)));
}

/** A target has no code of its own. It runs that of the exercises beneath it. */
function codeOf(test: TestResult, { tests }: Measured, catalog: Catalog): string {
  const entry = catalog.exercises.find(({ id }) => id === test.id);
  const run = entry?.kind === "target" ? tests.filter(({ id }) => entry.needs.includes(id)) : [test];
  return run.flatMap((it) => ownLines(it, catalog)).join("\n");
}

/** Undefined if the record has no such item. An override for failed code doesn't hold once that code passes. */
export function answerIdOf(record: Measured, item: string, catalog: Catalog): string | undefined {
  const { manual, tests, model } = record;
  const written = manual.find(({ id }) => foldText(id) === item);
  if (written) return idOfText(written.answer);
  const test = tests.find(({ id }) => foldText(id) === item);
  if (test) return idOfText(`${test.status === "passed"} ${codeOf(test, record, catalog)}`);
  return item === MODEL && model ? idOfText(`${model.status} ${model.bleu?.toFixed(1)}`) : undefined;
}

/** Gives a row that was typed without an id the one that `idFor` its item finds. An adjustment is for no answer. */
export function withAnswerId(row: Row, idFor: (item: string) => string | undefined): Row {
  const item = foldText(row.cells.question);
  const needsId = isFilled(row) && item !== ADJUSTMENT;
  const id = row.cells["answer id"]?.toLowerCase() || (needsId && idFor(item)) || "";
  return { ...row, cells: { ...row.cells, "answer id": id } };
}
