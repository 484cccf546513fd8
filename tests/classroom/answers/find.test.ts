// What students do to notebooks, and that their answers are found all the same.
import { beforeAll, expect, test } from "vitest";
import { diagnose } from "../../../lab/classroom/diagnosis/diagnose";
import { localSubject } from "../../../lab/classroom/diagnosis/observe";
import { findAnswers } from "../../../lab/classroom/answers/find";
import { linkAnswer } from "../../../lab/classroom/answers/link";
import { codeCell, makeNotebook, markdownCell } from "../../../lab/classroom/notebook/write";
import { useBackend } from "../../../lab/tensor";
import { answered, cellOf, edit, insert, unwrite } from "../../support/notebooks";
import { KIT } from "../../support/catalog";

beforeAll(() => useBackend("wasm"));

const find = (notebook, name = "work.ipynb") => findAnswers([{ name, notebook }], KIT);

async function verdict(notebook, id = "masks") {
  return diagnose(KIT.exercise(id), localSubject(await linkAnswer(find(notebook).answers.get(id), {})));
}

function withoutMetadata(notebook) {
  return {
    ...notebook,
    metadata: {},
    cells: notebook.cells.map((cell) => ({ ...cell, id: undefined, metadata: {} })),
  };
}

test("a plain answer is read in one way, as its functions and their imports", () => {
  const { answers, notes, written } = find(answered());
  expect(answers.get("masks").cells.flatMap(({ defines }) => defines)).toEqual(["paddingMask", "causalMask"]);
  expect(
    answers
      .get("masks")
      .cells.flatMap(({ imports }) => imports.flatMap(({ names }) => Object.keys(names)))
      .sort(),
  ).toEqual(["PAD", "tf"]);
  expect(answers.get("multi-head-attention").uses.sort()).toEqual([
    "attention",
    "attentionWeights",
    "mergeHeads",
    "splitHeads",
  ]);
  expect([...answers.values()].flatMap(({ others, remarks }) => [...others, ...remarks])).toEqual([]);
  expect([notes, written.size]).toEqual([[], 2]);
});

test("of two copies of a cell the later takes effect, with a note", async () => {
  const notebook = answered();
  notebook.cells.push(structuredClone(cellOf(notebook, "masks")));
  edit(notebook, "masks", "lessEqual", "less");
  expect(await verdict(notebook)).toMatchObject({ status: "passed" });
  expect(find(notebook).notes.join()).toMatch(/causalMask is defined in 2 cells/);
  notebook.cells.push(structuredClone(cellOf(notebook, "masks")));
  expect(await verdict(notebook)).toMatchObject({ mistake: "diagonal-hidden" });
});

test("a later copy with a syntax error takes no effect", async () => {
  expect(await verdict(insert(answered(), "function causalMask(length) { return ("))).toMatchObject({
    status: "passed",
  });
});

test("with all metadata lost and the file renamed, answers and written answers are found", async () => {
  const notebook = withoutMetadata(answered());
  expect(await verdict(notebook)).toMatchObject({ status: "passed" });
  expect(find(notebook).written).toEqual(find(answered()).written);
});

test.each(["markdown", "raw"])("an answer whose cell became %s still counts", async (type) => {
  const notebook = answered();
  cellOf(notebook, "masks").cell_type = type;
  expect(await verdict(withoutMetadata(notebook))).toMatchObject({ status: "passed" });
  expect(find(notebook).notes.join()).toMatch(/text cell/);
});

test("an old attempt that was put aside as raw text doesn't count", async () => {
  const notebook = answered();
  notebook.cells.push({ ...markdownCell("function causalMask() { return 1; }"), cell_type: "raw" });
  expect(await verdict(notebook)).toMatchObject({ status: "passed" });
});

test("a deleted cell or a syntax error costs that exercise alone", () => {
  const notebook = edit(answered(), "heads", "x.shape;", "x.shape);");
  notebook.cells = notebook.cells.filter(({ id }) => id !== "masks");
  const { answers } = find(notebook);
  expect(answers.has("masks")).toBe(false);
  expect(answers.get("heads").problem).toMatch(/syntax error on line 4/);
  expect(answers.get("attention").problem).toBeUndefined();
});

test("helpers, constants, filled tables and imports in the student's own cells come along", async () => {
  const notebook = edit(answered(), "masks", "key.lessEqual(query)", "visible(key, query)");
  insert(
    notebook,
    `import * as core from "@tensorflow/tfjs";\nimport { tf as again } from "mtlab";`,
    "masks",
  );
  insert(
    notebook,
    `const table = new Map();\nfor (const name of ["lessEqual"]) table.set("compare", again[name]);`,
    "masks",
  );
  insert(
    notebook,
    `const visible = (key, query) => core.tidy(() => table.get("compare")(key, query));\nthrow new Error("an experiment");`,
  );
  expect(await verdict(notebook)).toMatchObject({ status: "passed" });
});

test("experiments beside an answer are not run, nor a global that a local name hides", async () => {
  const notebook = edit(answered(), "masks", /$/, `\nwhile (true) {}\nawait check("masks");`);
  insert(notebook, "const positions = process.exit(1), length = 3;", "masks");
  expect(await verdict(notebook)).toMatchObject({ status: "passed" });
});

test("a helper keeps its name although a later demonstration takes it too", async () => {
  const notebook = edit(answered(), "masks", "tf.range(0,", "tf.range(block,");
  expect(await verdict(insert(notebook, "const block = 0;", "masks"))).toMatchObject({ status: "passed" });
});

test("an answer may be an arrow function in a cell of its own", async () => {
  const notebook = unwrite(answered(), "masks", "paddingMask");
  expect(find(notebook).answers.get("masks").stubs).toEqual(["paddingMask"]);
  insert(notebook, "export const paddingMask = (ids: Tensor) => ids.notEqual(0).expandDims(1).expandDims(1)");
  expect(await verdict(notebook)).toMatchObject({ status: "passed" });
});

test("an error is reported on its line of the cell", async () => {
  const notebook = edit(answered(), "masks", "reshape([length, 1])", "reshape([length, 2])");
  const line =
    cellOf(notebook, "masks")
      .source.split("\n")
      .findIndex((text) => text.includes("[length, 2]")) + 1;
  expect((await verdict(notebook)).details.join("\n")).toContain(`line ${line} of your cell: \`const query`);
});

test("an import of a file that isn't handed in is explained", () => {
  const notebook = insert(
    edit(answered(), "masks", "tf.range", "range"),
    `import { range } from "./mine";`,
    "masks",
  );
  expect(find(notebook).answers.get("masks").problem).toMatch(/imports \.\/mine/);
});

test("of several copies of a lesson the fullest counts, and then the latest upload", () => {
  const used = (...copies) =>
    findAnswers(
      copies.map(([name, notebook = answered()]) => ({ name, notebook })),
      KIT,
    ).lessons.get("04-attention").name;
  expect(used(["04-attention.ipynb", unwrite(answered(), "masks", "paddingMask")], ["mine.ipynb"])).toBe(
    "mine.ipynb",
  );
  expect(used(["04-attention.ipynb"], ["04-attention (1).ipynb"])).toBe("04-attention (1).ipynb");
  const cleared = edit(answered(), "why-scale", /[^]+/, "");
  expect(used(["04-attention-Copy1.ipynb"], ["04-attention.ipynb", cleared])).toBe("04-attention.ipynb");
  const broken = edit(answered(), "heads", "x.shape;", "x.shape);");
  expect(used(["04-attention copy.ipynb"], ["04-attention.ipynb", broken])).toBe("04-attention.ipynb");
  expect(used(["04-attention-Copy1.ipynb"], ["04-attention.ipynb"])).toBe("04-attention.ipynb");
});

test("a notebook of something else is no lesson", () => {
  expect(find(makeNotebook([codeCell("const scratchpad = 1;")])).lessons.size).toBe(0);
});

test("a written answer may stand in a new cell beside the placeholder", () => {
  const notebook = edit(answered(), "why-scale", /[^]+/, "YOUR ANSWER HERE");
  expect(find(notebook).written.has("why-scale")).toBe(false);
  expect(find(withoutMetadata(notebook)).written.has("why-scale")).toBe(false);
  notebook.cells.splice(notebook.cells.indexOf(cellOf(notebook, "why-scale")) + 1, 0, {
    ...markdownCell("Because."),
    id: "mine",
  });
  expect(find(notebook).written.get("why-scale")).toBe("Because.");
});
