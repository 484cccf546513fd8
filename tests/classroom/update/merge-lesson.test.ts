import fc from "fast-check";
import { expect, test } from "vitest";
import { findAnswers } from "../../../lab/classroom/answers/find";
import { describeChanges, mergeLesson } from "../../../lab/classroom/update/merge-lesson";
import { parseNotebook } from "../../../lab/classroom/notebook/read";
import { isAnswerCell } from "../../../lab/classroom/update/unmerge";
import { codeCell, formatNotebook, makeNotebook, markdownCell } from "../../../lab/classroom/notebook/write";
import { cellOf, edited, lesson } from "../grade/notebooks";
import { KIT } from "../../support/catalog";

const blank = (id = "04-attention") => lesson(id, "notebooks");
const textsOf = ({ cells }) => cells.map(({ cell_type, source }) => [cell_type, source]);
const placeOf = (notebook, id) => notebook.cells.indexOf(cellOf(notebook, id));

function answered(id = "04-attention") {
  const [own, solved] = [blank(id), lesson(id)];
  for (const cell of own.cells.filter(isAnswerCell))
    cell.source = cell.cell_type === "code" ? cellOf(solved, cell.id).source : `My thoughts on ${cell.id}.`;
  return own;
}

/** As JupyterLab does: the cell that was selected gives its type and its metadata. */
function mergeCells({ cells }, at, keepsUpper) {
  const source = `${cells[at].source}\n\n${cells[at + 1].source}`;
  cells.splice(at, 2, { ...cells[keepsUpper ? at : at + 1], source });
}

test("a fix brings prose, checks and a new exercise, and keeps every answer, cell and picture", () => {
  const attachments = { "sketch.png": { "image/png": "AAAA" } };
  const own = edited((notebook) => {
    notebook.cells.splice(placeOf(notebook, "heads"), 0, codeCell("const mine = 1;"));
    notebook.cells.push({ ...markdownCell("![](attachment:sketch.png)"), attachments });
    cellOf(notebook, "masks").outputs = [{ output_type: "stream", name: "stdout", text: "ran" }];
    notebook.cells[0].source += "\nMy remark.";
  }, answered());
  const fixed = edited((notebook) => {
    notebook.cells[0].source += "\nA better title.";
    notebook.cells[placeOf(notebook, "masks") - 1].source += " Corrected.";
    cellOf(notebook, "check-heads").source += " // stricter";
    cellOf(notebook, "heads").source += "\n// a hint";
    const stub = 'function extra() {\n  return todo("extra");\n}';
    notebook.cells.push({
      ...codeCell(stub, { nbgrader: { grade_id: "extra", solution: true } }),
      id: "extra",
    });
  }, blank());
  const saved = parseNotebook(Buffer.from(formatNotebook(own)), "own");
  const { notebook, changes } = mergeLesson(saved, fixed, blank());
  const sources = notebook.cells.map(({ source }) => source);

  const theirs = own.cells.filter(({ source }) => !blank().cells.some((cell) => cell.source === source));
  const brought = fixed.cells.filter((cell) => !isAnswerCell(cell) || cell.id === "extra");
  cellOf(own, "heads").source += "\n// a hint";
  expect([...theirs, ...brought].filter(({ source }) => !sources.includes(source))).toEqual([]);
  expect(notebook.cells).toHaveLength(own.cells.length + 2);
  expect(notebook.cells.find((cell) => cell.attachments).attachments).toEqual(attachments);
  expect(cellOf(notebook, "masks").outputs).toHaveLength(1);
  expect(describeChanges(changes).join("\n")).toMatch(
    /^new: extra\ncorrected: .*check-heads\n.*your version kept below.*\n.*around your own lines.*: heads$/,
  );
  expect(mergeLesson(notebook, fixed, fixed)).toEqual({ notebook, changes: [] });
});

test("without the lesson that it came from, or its cells' ids, a notebook still keeps its answers", () => {
  const fixed = edited((notebook) => (notebook.cells[0].source += " Corrected."), blank());
  const bare = edited(
    ({ cells }) => cells.forEach((cell) => Object.assign(cell, { id: undefined, metadata: {} })),
    answered(),
  );
  const work = (notebook) => {
    const { answers, written } = findAnswers([{ name: "a", notebook }], KIT);
    return [[...answers].map(([id, { stubs }]) => [id, stubs]), written];
  };
  for (const [own, handedOut] of [[answered()], [bare, blank()], [bare]]) {
    const { notebook } = mergeLesson(own, fixed, handedOut);
    expect(work(notebook)).toEqual(work(answered()));
    expect(notebook.cells[0].source).toBe(fixed.cells[0].source);
  }
});

test("an exercise that was merged into the text above, and deleted with it, comes back", () => {
  const own = edited((notebook) => {
    const at = placeOf(notebook, "heads") - 1;
    mergeCells(notebook, at, true);
    notebook.cells.splice(at, 1);
  }, answered());
  const expected = edited(
    (notebook) => (cellOf(notebook, "heads").source = cellOf(blank(), "heads").source),
    answered(),
  );
  expect(textsOf(mergeLesson(own, blank(), blank()).notebook)).toEqual(textsOf(expected));
});

test("any cell of any lesson that is deleted, emptied, retyped or merged is put back as it was", () => {
  const DAMAGES = {
    deleted: ({ cells }, at) => cells.splice(at, 1),
    emptied: ({ cells }, at) => (cells[at].source = ""),
    retyped: ({ cells }, at) => (cells[at].cell_type = "raw"),
    mergedDown: (notebook, at) => mergeCells(notebook, at, true),
    mergedUp: (notebook, at) => mergeCells(notebook, at, false),
  };
  const given = [
    fc.constantFrom(...KIT.lessons.map(({ id }) => id)),
    fc.constantFrom(...Object.keys(DAMAGES)),
    fc.nat(),
  ];
  fc.assert(
    fc.property(...given, (id, damage, number) => {
      const [original, expected, own] = [blank(id), answered(id), answered(id)];
      expect(mergeLesson(own, original, original).changes).toEqual([]);
      const at = number % (own.cells.length - 1);
      DAMAGES[damage](own, at);
      if (["deleted", "emptied"].includes(damage)) expected.cells[at] = original.cells[at];
      const { notebook, changes } = mergeLesson(own, original, original);
      expect(textsOf(notebook)).toEqual(textsOf(expected));
      expect(changes).not.toEqual([]);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a corrected cell keeps its id, and a new one takes nobody's", () => {
  const { cells: earlier } = makeNotebook(["one", "two", "three"].map((text) => markdownCell(text)));
  const { cells } = makeNotebook(
    ["one", "2", "three", "four"].map((text) => markdownCell(text)),
    undefined,
    earlier,
  );
  expect(cells.slice(0, 3).map(({ id }) => id)).toEqual(earlier.map(({ id }) => id));
  expect(new Set(cells.map(({ id }) => id)).size).toBe(4);
});
