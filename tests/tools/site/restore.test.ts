import { zipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { catalogAround } from "../../../lab/classroom/course/catalog";
import { readHistory } from "../../../lab/classroom/course/history";
import { parseNotebook } from "../../../lab/classroom/notebook/read";
import { formatNotebook, makeNotebook } from "../../../lab/classroom/notebook/write";
import { readPicked } from "../../../lab/tools/site/restore/picked";
import { planRecovery, planRestore } from "../../../lab/tools/site/restore/plan";
import { ROOT } from "../../support/cli";
import { answered, cellOf, edit, insert } from "../../support/notebooks";

const catalog = catalogAround(ROOT);
const lessons = Object.fromEntries(
  catalog.lessons.map(({ id }) => [
    `${id}.ipynb`,
    fs.readFileSync(path.join(ROOT, `notebooks/${id}.ipynb`), "utf8"),
  ]),
);
const FOUR = "notebooks/04-attention.ipynb";
const blank = (id = "04-attention") => parseNotebook(Buffer.from(lessons[`${id}.ipynb`]), id);
const right = (id) => cellOf(answered(), id).source;
const filesOf = (files) =>
  new Map(Object.entries(files).map(([name, it]) => [name, Buffer.from(it.cells ? formatNotebook(it) : it)]));
const restore = (own, theirs, choices?) =>
  planRestore({ catalog, lessons, own: filesOf(own) }, filesOf(theirs), choices);
const after = (plan, name = FOUR) => parseNotebook(plan.changes.get(name), name);
const sources = ({ cells }) => cells.map(({ source }) => source);

/** Lesson 4 with these cells typed over. */
function typed(texts) {
  const notebook = blank();
  for (const [id, source] of Object.entries(texts)) cellOf(notebook, id).source = source;
  return notebook;
}
const [A, B] = [1, 2].map(
  (n) => `function attentionWeights() { return 0; }\nfunction attention() { return ${n}; }`,
);

describe("Restore", () => {
  test("never replaces work with a blank, an emptied cell or an empty file", () => {
    const own = { [FOUR]: typed({ attention: A, "why-scale": "It saturates." }), "about.txt": "Mine." };
    for (const notebook of [blank(), typed({ attention: "", "why-scale": " " }), ""])
      expect(restore(own, { [FOUR]: notebook, "about.txt": "" })).toMatchObject({
        changes: new Map(),
        clashes: [],
      });
  });

  test("joins the exercises, written answers and own cells of two devices, once", () => {
    const here = insert(typed({ masks: right("masks") }), "// here", "masks");
    const there = insert(typed({ attention: A, "why-scale": "It saturates." }), "// there", "attention");
    there.cells.find(({ source }) => source === "// there").id = "own-there";
    const plan = restore({ [FOUR]: here }, { [FOUR]: there });
    const both = typed({ masks: right("masks"), attention: A, "why-scale": "It saturates." });
    expect(sources(after(plan))).toEqual(
      sources(insert(insert(both, "// here", "masks"), "// there", "attention")),
    );
    expect(plan.clashes).toEqual([]);
    expect(restore({ [FOUR]: after(plan) }, { [FOUR]: there }).changes.size).toBe(0);
  });

  test.each([
    ["in its cell", () => typed({ attention: B })],
    ["in a cell of the student's", () => insert(blank(), B)],
  ])("asks where both have an answer, with the backup's %s", (_, there) => {
    const sides = [{ [FOUR]: typed({ attention: A }) }, { [FOUR]: there() }] as const;
    const { clashes, changes } = restore(...sides);
    expect(clashes).toMatchObject([{ name: "04-attention.ipynb: attention", texts: { here: A, there: B } }]);
    expect(changes.size).toBe(0);
    expect(sources(after(restore(...sides, { [clashes[0].id]: "there" })))).toEqual(sources(there()));
  });

  test("offers to join a cell's two functions, written on two devices", () => {
    const write = (notebook, n) => edit(notebook, "masks", /return todo\(.*/, `return ${n};`);
    const first = write(blank(), 1);
    const both = write(write(blank(), 1), 2);
    const second = edit(
      structuredClone(both),
      "masks",
      "return 1;",
      /return todo\(.*/.exec(cellOf(blank(), "masks").source)[0],
    );
    const plan = restore({ [FOUR]: first }, { [FOUR]: second }, { [`${FOUR} masks`]: "both" });
    expect(sources(after(plan))).toEqual(sources(both));
  });

  test("a submission doubles no edited cell, reports no correction, and leaves other notebooks alone", () => {
    const mine = edit(typed({ attention: A }), "setup", /$/, "\n// mine");
    mine.cells[0].source += "\n\nMy note.";
    const other = edit(blank("01-tensors"), "setup", /$/, "\n// mine");
    const plan = restore({ [FOUR]: blank(), "notebooks/01-tensors.ipynb": other }, { [FOUR]: mine });
    expect([...plan.changes.keys()]).toEqual([FOUR]);
    expect(sources(after(plan))).toEqual(sources(mine));
    expect(plan.said).toEqual(["04-attention.ipynb: attention, 2 other cells of yours."]);
  });

  test("the blanks of an earlier release are blanks too", () => {
    const corrected = catalog.lessons.filter(({ id }) => Object.keys(readHistory(catalog, id)).length > 0);
    expect(corrected.length).toBeGreaterThan(0);
    for (const { id } of corrected) {
      const history = readHistory(catalog, id);
      const cells = blank(id).cells.map((cell) => ({
        ...cell,
        source: history[cell.id]?.[0] ?? cell.source,
      }));
      const old = makeNotebook(
        cells.filter(({ source }) => source),
        id,
      );
      const name = `notebooks/${id}.ipynb`;
      expect(restore({ [name]: blank(id) }, { [name]: old }).said).toEqual([]);
    }
  });

  test("finds a lesson under another name, and replaces one that can't be read", () => {
    const there = typed({ attention: A });
    const goesTo = (own, name) => [...restore(own, { [name]: there }).changes.keys()];
    expect(goesTo({ "notebooks/mine.ipynb": blank() }, FOUR)).toEqual(["notebooks/mine.ipynb"]);
    expect(goesTo({ [FOUR]: blank() }, "notebooks/04-attention (1).ipynb")).toEqual([FOUR]);
    expect(goesTo({ [FOUR]: "{" }, FOUR)).toEqual([FOUR]);
  });

  test("a model goes back to its run, and two runs of one name are never mixed", () => {
    const model = { "model/config.json": "{}", "model/model.safetensors": "new" };
    const named = { ...model, "model/run.json": '{"version":1,"name":"first"}' };
    const run = (weights) => ({
      "runs/first/model/config.json": "{}",
      "runs/first/model/model.safetensors": weights,
    });
    expect(restore({}, named).changes).toEqual(filesOf(run("new")));
    expect(restore({}, model).said).toEqual(["runs/handed-in/"]);
    expect(restore(run("new"), model).changes.size).toBe(0);
    const own = { ...run("old"), "runs/first/metrics.jsonl": "{}" };
    expect(restore(own, named)).toMatchObject({ clashes: [{ id: "runs/first/" }], changes: new Map() });
    expect(Object.fromEntries(restore(own, named, { "runs/first/": "there" }).changes)).toStrictEqual({
      "runs/first/metrics.jsonl": undefined,
      "runs/first/model/model.safetensors": Buffer.from("new"),
    });
  });
});

test("Repair takes each lost answer from the latest copy that has it, and replaces none", () => {
  const copies = {
    "backups/2027-01-01/04-attention.ipynb": typed({
      attention: A,
      masks: `// old\n${right("masks")}`,
      "why-scale": "First.",
    }),
    "backups/2027-01-02-replaced/notebooks/04-attention.ipynb": typed({ attention: B }),
    "backups/2027-01-03/04-attention.ipynb": blank(),
  };
  const recover = (own) => planRecovery({ catalog, lessons, own: filesOf({ ...copies, ...own }) });
  const whole = typed({ attention: B, masks: right("masks"), "why-scale": "First." });
  expect(sources(after(recover({ [FOUR]: typed({ masks: right("masks") }) })))).toEqual(sources(whole));
  expect(cellOf(after(recover({})), "attention").source).toBe(B);
  expect(recover({ [FOUR]: whole }).changes.size).toBe(0);
});

describe("what is picked", () => {
  const zip = (...names) => zipSync(Object.fromEntries(names.map((name) => [name, Buffer.from("x")])));
  const read = async (files) => [
    ...(await readPicked(Object.entries(files).map(([name, it]) => [name, new Blob([it])]))).keys(),
  ];

  test.each([
    [{ "a.zip": zip(FOUR, `backups/1/${FOUR}`) }, [FOUR, `backups/1/${FOUR}`]],
    [{ "a.zip": zip(`work\\${FOUR}`, `__MACOSX/work/${FOUR}`, "work/../up.txt") }, [FOUR]],
    [
      { [`submission 2/${FOUR}`]: "x", "submission 2/model/a": "x", "submission 2/.DS_Store": "" },
      [FOUR, "model/a"],
    ],
    [{ "notebooks 2/04-attention.ipynb": "x" }, [FOUR]],
    [{ "04-attention.ipynb": "x" }, [FOUR]],
  ])("may be a zip, a folder or notebooks: %#", async (files, paths) => {
    expect(await read(files)).toEqual(paths);
  });

  test.each([
    [{ "a.zip": zip(FOUR).subarray(0, 60) }, /a.zip is not a whole zip/],
    [{ "a.zip": zip("notes.txt") }, /a.zip is not a backup/],
    [{ [`all/one/${FOUR}`]: "x", [`all/two/${FOUR}`]: "x" }, /several copies \(all\/one\/, all\/two\/\)/],
  ])("is refused with the cause: %#", (files, message) => expect(read(files)).rejects.toThrow(message));
});
