import fc from "fast-check";
import { expect, test } from "vitest";
import { isAnswered, writtenAnswers } from "../../../lab/classroom/answers/written";
import { readNotebook } from "../../../lab/classroom/notebook/read";
import { packagePath } from "../../../lab/shared/node/paths";
import { KIT } from "../../support/catalog";
import { cellOf } from "../../support/notebooks";

const lesson = KIT.lesson("04-attention");
const blank = () => readNotebook(packagePath("notebooks/04-attention.ipynb"));

test("a place-holder is no answer, and a sentence is one in any script", () => {
  expect(["", "x", "x x x x", "???", "TODO", "no idea", "... - ..."].filter(isAnswered)).toEqual([]);
  expect(["The softmax saturates.", "梯度几乎为零，所以很难训练"].every(isAnswered)).toBe(true);
});

test("the marker gets whatever was written, however short", () => {
  const notebook = blank();
  const kept = fc.property(fc.stringMatching(/^\S{1,4}$/), (text) => {
    cellOf(notebook, "why-scale").source = text;
    expect(writtenAnswers(notebook, lesson).get("why-scale")).toBe(text);
  });
  fc.assert(kept, { seed: 26 });
});

test("the cell for marking oneself is not taken for an answer whose cell was deleted", () => {
  const notebook = blank();
  notebook.cells = notebook.cells.filter(({ id }) => id !== "why-scale");
  expect(writtenAnswers(notebook, lesson).size).toBe(0);
});
