import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findAnswers } from "../../../lab/classroom/answers/find";
import { parseNotebook, ranInOrder } from "../../../lab/classroom/notebook/read";
import {
  codeCell,
  formatNotebook,
  isUntouched,
  makeNotebook,
  markdownCell,
  suppliedNotebook,
} from "../../../lab/classroom/notebook/write";
import { markSchemes } from "../../../lab/classroom/answers/written";
import { UserError } from "../../../lab/shared/errors";
import { answered } from "../../support/notebooks";
import { KIT } from "../../support/catalog";

const small = makeNotebook([markdownCell("# Été\n\ntext"), codeCell("const a = 1;\na")]);
const text = formatNotebook(small);
const parse = (data) => parseNotebook(Buffer.from(data), "x.ipynb");

describe("the same notebook, saved another way", () => {
  test.each([
    ["as written", text],
    ["with a byte-order mark", `\ufeff${text}`],
    ["in UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["in Windows-1252", Buffer.from(text, "latin1")],
    ["with CRLF in the file and in its cells", text.replaceAll("\n", "\r\n").replaceAll("\\n", "\\r\\n")],
    ["with Python's NaN", text.replace('"mtlab": {', '"plot": [NaN, -Infinity, "NaN"], "mtlab": {')],
    ["with each source as one string", JSON.stringify(small)],
  ])("%s", (_, data) => expect(parse(data).cells).toEqual(small.cells));
});

test.each([
  ["", /is empty/],
  [text.slice(0, 200), /cut short/],
  [text.replace(' "metadata"', '<<<<<<< HEAD\n "metadata"').replace(/ +<{7}/, "<<<<<<<"), /merge conflict/],
  ["<!DOCTYPE html><html></html>", /web page/],
  ["const a = 1;", /not a notebook/],
  ['{"worksheets": [], "nbformat": 3}', /old format/],
  ["[]", /no cells/],
  ['{"cells": [], "nbformat": 5}', /newer/],
  ['{"cells": [], "metadata": {"mtlab": {"version": 2}}}', /newer/],
  ["[".repeat(100_000), /nested more than 200/],
  [`{"cells": [${"[],".repeat(2_000_000)}[]]}`, /3 million values/],
  [`{"cells": [${"{},".repeat(5000)}{}]}`, /5000 cells/],
])("a hopeless file gets a message that names it and the cause (%#)", (data, message) => {
  expect(() => parse(data)).toThrow(message);
  expect(() => parse(data)).toThrow(/^x\.ipynb /);
});

function survives(data) {
  try {
    findAnswers([{ name: "x.ipynb", notebook: parse(data) }], KIT);
  } catch (error) {
    expect(error).toBeInstanceOf(UserError);
  }
}

test("any JSON in any field gives answers or a message", () => {
  const lesson = suppliedNotebook(answered());
  const field = fc.constantFrom(
    "id",
    "cell_type",
    "metadata",
    "source",
    "outputs",
    "execution_count",
    "nbgrader",
    "mtlab",
  );
  const damage = fc.property(fc.nat(2), field, fc.jsonValue({ maxDepth: 2 }), (index, key, value) => {
    const copy = structuredClone({ ...lesson, cells: lesson.cells.slice(0, 3) });
    const cell = copy.cells[index];
    (key === "mtlab" ? copy.metadata : key === "nbgrader" ? cell.metadata : cell)[key] = value;
    survives(JSON.stringify(copy));
  });
  fc.assert(damage, { seed: 1, numRuns: 60 });
});

test("any slip of the keyboard in an answer gives answers or a message", () => {
  const lesson = suppliedNotebook(answered());
  const slip = fc.constantFrom(
    "",
    "{",
    "}",
    "(",
    "`",
    "/*",
    "<",
    "=>",
    "import ",
    "export default ",
    "class ",
    "await ",
    "@",
    "\u2028",
  );
  const damage = fc.property(fc.nat(1), fc.nat(700), fc.nat(12), slip, (index, at, length, inserted) => {
    const copy = structuredClone({ ...lesson, cells: lesson.cells.slice(0, 2) });
    const { source } = copy.cells[index];
    copy.cells[index].source = source.slice(0, at) + inserted + source.slice(at + length);
    survives(JSON.stringify(copy));
  });
  fc.assert(damage, { seed: 1, numRuns: 80 });
});

test("a notebook is untouched until something is typed or run", () => {
  const changed = (change) => {
    const copy = parse(text);
    change(copy);
    return isUntouched(copy);
  };
  expect(changed(() => {})).toBe(true);
  expect(changed(({ cells }) => (cells[1].source += " "))).toBe(false);
  expect(changed(({ cells }) => cells.push(codeCell("mine")))).toBe(false);
  expect(changed(({ cells }) => cells[1].outputs.push({}))).toBe(false);
  expect(changed((notebook) => delete notebook.metadata.mtlab)).toBe(false);
});

test.each([
  [[1, 2, 3], true],
  [[4, 7, null], true],
  [[1, 3, 2], false],
  [[1, null, 2], false],
  [[null, null], false],
])("execution counts %j are in order: %s", (counts, expected) => {
  const cells = counts.map((execution_count) => ({ ...codeCell("1"), execution_count }));
  expect(ranInOrder({ ...small, cells })).toBe(expected);
});

test("a supplied lesson has every answer and no mark scheme", () => {
  const supplied = suppliedNotebook(answered());
  expect(markSchemes(answered()).get("why-scale").scheme).toMatch(/^1 point/);
  expect(formatNotebook(supplied)).not.toMatch(/MARK SCHEME|1 point/);
  const { answers } = findAnswers([{ name: "supplied", notebook: supplied }], KIT);
  expect([...answers.values()].map(({ stubs }) => stubs)).toEqual([[], [], [], [], []]);
});

test("a notebook past the limit of size is refused before it is decoded", () => {
  expect(() => parseNotebook(new Uint8Array(100 * 2 ** 20 + 1), "x.ipynb")).toThrow(/limit of 100 MB/);
});
