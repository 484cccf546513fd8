// What `restore` puts back in cells that are not empty, and in place of a file that is lost.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readNotebook } from "../../../lab/classroom/notebook/read";
import { codeCell, formatNotebook } from "../../../lab/classroom/notebook/write";
import { restore } from "../../../lab/classroom/release/restore";
import { originalOf } from "../../../lab/classroom/update/earlier-forms";
import { describeChanges, mergeLesson } from "../../../lab/classroom/update/merge-lesson";
import { isAnswerCell } from "../../../lab/classroom/update/unmerge";
import { KIT } from "../../support/catalog";
import { mtlab, scratch } from "../../support/cli";
import { writeTree } from "../grade/files";
import { edited, lesson } from "../grade/notebooks";

const blank = (id = "04-attention") => lesson(id, "notebooks");
const cellOf = ({ cells }, id) => cells.find((cell) => cell.id === id);
const sourcesOf = ({ cells }) => cells.map(({ source }) => source);

function answered(id = "04-attention") {
  const [own, solved] = [blank(id), lesson(id)];
  for (const cell of own.cells.filter((it) => isAnswerCell(it) && it.cell_type === "code"))
    cell.source = cellOf(solved, cell.id).source;
  return own;
}

function restored(damage, id = "04-attention") {
  const { notebook, changes } = mergeLesson(edited(damage, answered(id)), blank(id), blank(id));
  expect(mergeLesson(notebook, blank(id), blank(id)).changes).toEqual([]);
  return { notebook, said: describeChanges(changes).join("\n") };
}

const SPLIT = cellOf(answered(), "heads").source.split("/** Lays")[0].trimEnd();

test.each(["heads", "check-heads", "setup"])("the cell %s is back after it was typed over", (id) => {
  const { notebook, said } = restored((own) => (cellOf(own, id).source = "console.log(42);"));
  expect(said).toMatch(/^typed over/);
  expect(cellOf(notebook, id).source).toBe(cellOf(blank(), id).source);
  expect(sourcesOf(notebook)).toContain("console.log(42);");
});

test("of a cell's two functions, only the lost one comes back, wherever the other stands", () => {
  for (const damage of [
    (own) => (cellOf(own, "heads").source = SPLIT),
    (own) => ((cellOf(own, "heads").source = ""), own.cells.splice(2, 0, codeCell(SPLIT))),
    (own) => own.cells.splice(own.cells.indexOf(cellOf(own, "heads")), 1, codeCell(SPLIT)),
  ]) {
    const text = sourcesOf(restored(damage).notebook).join("\n");
    expect(text).toContain(SPLIT);
    expect(text).toContain('todo("mergeHeads")');
    expect(text).not.toContain('todo("splitHeads")');
  }
});

test.each([/^import [^;]*;\n/, /\btf,/, /^import type.*$/m, /\bsplitHeads,|\bselfAttention,/])(
  "the first cell gets back %s",
  (part) => {
    const id = "05-transformer";
    const { notebook } = restored(
      (own) => (cellOf(own, "setup").source = cellOf(own, "setup").source.replace(part, "")),
      id,
    );
    expect(sourcesOf(notebook)).toEqual(sourcesOf(answered(id)));
  },
);

test("a type that was given with an exercise comes back above the answer", () => {
  const { notebook } = restored((own) => {
    const cell = cellOf(own, "tape");
    cell.source = cell.source.slice(cell.source.indexOf("function walkTape"));
  }, "15-backpropagation");
  expect(cellOf(notebook, "tape").source).toMatch(/interface TapeEntry[^]*function walkTape/);
});

test("nothing is missing from an answer that is rewritten, half typed or moved, or from any answered lesson", () => {
  for (const change of [
    (own) => (cellOf(own, "heads").source = "const splitHeads = () => 1, mergeHeads = () => 2;"),
    (own) => (cellOf(own, "heads").source = cellOf(own, "heads").source.replace(/^}/m, "")),
    (own) => (
      own.cells.push(codeCell(cellOf(own, "heads").source)),
      (cellOf(own, "heads").source = "// below")
    ),
    (own) => (cellOf(own, "check-heads").source = "await check('heads') // mine"),
  ])
    expect(restored(change).said).toBe("");
  for (const { id } of KIT.lessons)
    expect(mergeLesson(answered(id), blank(id), blank(id)).changes).toEqual([]);
});

/** Restores a copy whose notebook holds `text`, or is gone, and of which Jupyter has saved an answered one. */
function restoreFile(text) {
  const [copy, name] = [scratch(), "notebooks/04-attention.ipynb"];
  writeTree(copy, {
    "lab/bin/mtlab.js": "",
    [originalOf("04-attention")]: formatNotebook(blank()),
    "notebooks/.ipynb_checkpoints/04-attention-checkpoint.ipynb": formatNotebook(answered()),
    ...(text !== undefined && { [name]: text }),
  });
  const said = restore([path.join(copy, name)], KIT).said.join("\n");
  const backups = fs
    .readdirSync(copy, { recursive: true })
    .filter((file) => /^backups.*ipynb$/.test(String(file)));
  return { said, backups, notebook: readNotebook(path.join(copy, name)) };
}

test.each([undefined, "", '{"cells": [', formatNotebook({ ...blank(), cells: [codeCell("")] })])(
  "a lost file is back from Jupyter's copy (%#)",
  (text) => {
    const { said, backups, notebook } = restoreFile(text);
    expect(said).toContain("is back as Jupyter saved it");
    expect(sourcesOf(notebook)).toEqual(sourcesOf(answered()));
    expect(backups).toHaveLength(text === undefined ? 0 : 1);
  },
);

test("Jupyter's copy is kept and named if it has an answer that was lost", () => {
  const { said } = restoreFile(
    formatNotebook(edited((own) => (cellOf(own, "heads").source = "1"), answered())),
  );
  expect(said).toMatch(/has more answers.*backups.*checkpoint.ipynb/);
});

test("a damaged file of which Jupyter has no copy is left as it is, and restore fails", () => {
  const copy = writeTree(scratch(), {
    "lab/bin/mtlab.js": "",
    [originalOf("04-attention")]: formatNotebook(blank()),
    "notebooks/04-attention.ipynb": '{"cells": [',
  });
  const file = path.join(copy, "notebooks/04-attention.ipynb");
  expect(mtlab(["restore", file])).toMatchObject({ status: 1, stderr: expect.stringContaining("cut short") });
  expect(fs.readFileSync(file, "utf8")).toBe('{"cells": [');
});
