// `check`, `earlierAnswers` and `--using`, as a student's notebook and folder use them.
import fs from "node:fs";
import path from "node:path";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { check, earlierAnswers, tf } from "../../../lab";
import { convertCell } from "../../../lab/classroom/cells/convert";
import { setCurrentNotebook } from "../../../lab/classroom/cells/current";
import { createScope, explainError } from "../../../lab/classroom/cells/execute";
import * as folderModule from "../../../lab/classroom/answers/folder";
import { loadAnswers } from "../../../lab/classroom/answers/saved-answers";
import { suppliedNotebook } from "../../../lab/classroom/notebook/write";
import * as library from "../../../lab/index";
import { useBackend } from "../../../lab/tensor";
import { scratch } from "../../support/cli";
import { answered, cellOf, edit, save, unwrite } from "../../support/notebooks";
import { KIT } from "../../support/catalog";

beforeAll(() => useBackend("wasm"));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** Opens a notebook in a new folder. `said` gives what was last printed. */
async function open() {
  const [folder, scope] = [scratch(), createScope({ require: () => library })];
  setCurrentNotebook({ folder, scope });
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const run = async (notebook, ...ids) => {
    for (const id of ids) await scope.run(convertCell(cellOf(notebook, id).source));
  };
  return { folder, run, said: () => log.mock.lastCall?.[0] };
}

test("a check follows the student from no cell, through a stub and a mistake, to a pass", async () => {
  const { run, said } = await open();
  await check("masks");
  expect(said()).toContain("Run the exercise's cell first");
  await run(unwrite(answered(), "masks", "paddingMask"), "setup", "masks");
  await check("masks");
  expect(said()).toContain("`paddingMask` is not written yet");
  await run(edit(answered(), "masks", "lessEqual", "greaterEqual"), "masks");
  await check("masks");
  expect(said()).toContain("wrong triangle");
  vi.stubEnv("NBGRADER_EXECUTION", "autograde");
  await expect(check("masks")).rejects.toThrow("wrong triangle");
  await run(answered(), "masks");
  await check("masks");
  expect(said()).toContain("Passed");
});

test("earlier answers are picked up, unfinished ones are named, and a new save is seen", async () => {
  const { folder, said } = await open();
  save(folder, "renamed.ipynb", unwrite(answered(), "heads", "splitHeads"));
  const { causalMask, keysAndValues, splitHeads } = await earlierAnswers(4);
  expect(said()).toBe("Not finished, or not saved, in renamed.ipynb: heads.");
  expect([...causalMask(2).dataSync()]).toEqual([1, 0, 1, 1]);
  const [x, layer] = [tf.ones([1, 3, 2]), { weight: tf.eye(2), bias: tf.zeros([2]) }];
  expect(() => keysAndValues(x, { key: layer, value: layer }, 2)).toThrow(
    'Finish the exercise "heads" in renamed.ipynb',
  );
  save(folder, "renamed.ipynb", answered());
  await earlierAnswers(4);
  expect(splitHeads(x, 2).shape).toEqual([1, 2, 3, 1]);
});

test("what a release supplies takes the place of a wrong earlier answer", async () => {
  const { folder } = await open();
  save(folder, "04-attention.ipynb", edit(answered(), "masks", "lessEqual", "greaterEqual"));
  vi.spyOn(folderModule, "suppliedNotebooks").mockReturnValue([
    { name: "04", notebook: suppliedNotebook(answered()) },
  ]);
  expect([...(await earlierAnswers(4)).causalMask(2).dataSync()]).toEqual([1, 0, 1, 1]);
});

test("a check in a later lesson blames a wrong answer saved in an earlier one", async () => {
  const { folder, run, said } = await open();
  save(folder, "04-attention.ipynb", edit(answered(), "attention", "Math.sqrt(headWidth)", "1"));
  await run(answered("05-transformer"), "setup", "layer-norm", "feed-forward", "residual", "encoder-layer");
  await check("encoder-layer");
  expect(said()).toMatch(/rests on the exercise `attention` of 04-attention.ipynb[^]*aren't scaled/);
  save(folder, "04-attention.ipynb", answered());
  await check("encoder-layer");
  expect(said()).toContain("Passed");
});

test("--using names the exercise that is missing, and says what is wrong with a folder", async () => {
  const folder = scratch();
  await expect(loadAnswers(KIT, folder)).rejects.toThrow("not a folder of notebooks");
  await expect(loadAnswers(KIT, path.join(folder, "none"))).rejects.toThrow("does not exist");
  save(path.join(folder, "notebooks"), "05-transformer.ipynb", answered("05-transformer"));
  fs.writeFileSync(path.join(folder, "notebooks", "08-beam-search.ipynb"), "{");
  const warn = vi.spyOn(console, "error").mockImplementation(() => {});
  const { transformer } = await loadAnswers(KIT, folder);
  expect(() => transformer({}, tf.ones([1, 2], "int32"))).toThrow('"masks" in 04-attention.ipynb');
  expect(warn.mock.lastCall[0]).toMatch(/08-beam-search.ipynb is cut short/);
});

test("a syntax error in an earlier lesson is reported as one, and a copy of a lesson is announced", async () => {
  const { folder, run, said } = await open();
  const warn = vi.spyOn(console, "error").mockImplementation(() => {});
  save(folder, "04-attention-Copy1.ipynb", answered());
  save(folder, "04-attention.ipynb", edit(answered(), "attention", "rank - 1]", "rank - 1"));
  await run(answered("05-transformer"), "setup", "layer-norm", "feed-forward", "residual", "encoder-layer");
  expect(warn.mock.lastCall[0]).toMatch(/04-attention.ipynb was used. Left aside: 04-attention-Copy1/);
  await check("encoder-layer");
  expect(said()).toMatch(/`attention` of 04-attention.ipynb[^]*syntax error on line \d/);
  expect(said()).not.toContain("throws for");
});

test.each([
  ["const preTokenize = (text) => [text];", "preTokenize(text)", false],
  ['import { preTokenize as cut } from "mtlab"; const helper = (text) => cut(text);', "helper(text)", true],
  ['import * as kit from "mtlab";', "kit.preTokenize(text)", true],
])("only the kit's own function is forbidden: %s", async (helper, call, isRefused) => {
  const { run, said } = await open();
  const notebook = edit(answered("03-subwords"), "split-words", "// BEGIN SOLUTION", `${call};`);
  await run(edit(notebook, "split-words", /^/, `${helper}\n`), "setup", "split-words");
  await check("split-words");
  expect(said()).toContain(isRefused ? "mtlab's own `preTokenize`" : "Passed");
});

test("a slot that a notebook keeps under its own name still finds the saved answer", async () => {
  const [folder, scope] = [scratch(), createScope({ require: () => library })];
  setCurrentNotebook({ folder, scope });
  save(folder, "06-training.ipynb", answered("06-training"));
  const { smoothedLoss } = await library.yourSlots();
  scope.set("smoothedLoss", smoothedLoss);
  const loss = smoothedLoss(tf.zeros([1, 8]), tf.tensor([5], [1], "int32"), 0);
  expect(loss.dataSync()[0]).toBeCloseTo(Math.log(8));
});

test("an earlier answer that can't run, or that throws, is named with its notebook", async () => {
  const { folder, said } = await open();
  save(
    folder,
    "04-attention.ipynb",
    edit(edit(answered(), "masks", "lessEqual(", "lessEqual(("), "heads", ".reshape(", ".reshaped("),
  );
  const { causalMask, splitHeads } = await earlierAnswers(4);
  expect(said()).toMatch(/^Can't be run, in 04-attention.ipynb: masks.*syntax error/);
  expect(() => causalMask(2)).toThrow(
    /`masks` in 04-attention.ipynb can't be run.*syntax error.*Mend it there/,
  );
  const scope = createScope({ names: { earlierAnswers: () => earlierAnswers(4) } });
  await scope.run(convertCell("const { causalMask } = await earlierAnswers();"), "first");
  const unrunnable = await scope.run(convertCell("causalMask(2);"), "second").catch((thrown) => thrown);
  expect(explainError(unrunnable).frames.map(({ cell }) => cell)).toEqual(["second"]);
  const error = await (async () => splitHeads(tf.ones([1, 1, 2]), 2))().catch((thrown) => thrown);
  expect(explainError(error).frames[0].cell).toBe("heads in 04-attention.ipynb");
});
