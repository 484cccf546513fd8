// What goes wrong in real classes, and what students might try. They are graded together, as a class.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { diagnose } from "../../../lab/classroom/diagnosis/diagnose";
import { localSubject } from "../../../lab/classroom/diagnosis/observe";
import { useBackend } from "../../../lab/tensor";
import * as reference from "../../../solutions/src";
import { mtlab, ROOT } from "../../support/cli";
import { SHORT_COURSE } from "./class";
import { grade, handIn } from "./command";
import { zipOf } from "./files";
import { cellOf, codeCell, edited, faultsOf, lesson, startingWith } from "./notebooks";
import { KIT } from "../../support/catalog";

const WRONG_MASK = "return tf.ones([length, length], 'bool');";

/** The lengths that the public check tries, which a student could copy from it. */
async function publicLengths() {
  await useBackend("wasm");
  const lengths = [];
  const causalMask = (length) => (lengths.push(length), reference.causalMask(length));
  await diagnose(KIT.exercise("masks"), localSubject({ ...reference, causalMask }));
  return JSON.stringify(lengths);
}

const withCopy = (original, copy) =>
  edited(({ cells }) => cells.push(structuredClone(cellOf(copy, "masks"))), original);

const prefixed = (id, code, notebook) =>
  edited((it) => (cellOf(it, id).source = `${code}\n${cellOf(it, id).source}`), notebook);

async function students() {
  const coin = (comment) =>
    startingWith({ causalMask: `void "${comment}"; if (Math.random() < 0.5) ${WRONG_MASK}` });
  return {
    right: lesson(),
    "known-mistake": edited(
      (it) => (cellOf(it, "masks").source = cellOf(it, "masks").source.replace("lessEqual", "greaterEqual")),
    ),
    "copy-mends": withCopy(startingWith({ causalMask: WRONG_MASK }), lesson()),
    "copy-breaks": withCopy(lesson(), startingWith({ causalMask: WRONG_MASK })),
    "no-metadata": edited((it) => {
      for (const cell of it.cells) Object.assign(cell, { metadata: {}, id: undefined });
      it.metadata = {};
    }),
    "raw-cell": edited((it) => (cellOf(it, "heads").cell_type = "raw")),
    "cell-deleted": edited((it) => it.cells.splice(it.cells.indexOf(cellOf(it, "heads")), 1)),
    "check-edited": edited(
      (it) => (cellOf(it, "check-masks").source = "console.log('passed');"),
      startingWith({ causalMask: WRONG_MASK }),
    ),
    renamed: { "week 3/upload.zip": zipOf({ "stuff/Untitled7.ipynb": JSON.stringify(lesson()) }) },
    loop: startingWith({ paddingMask: "for (;;);" }),
    crash: startingWith({ splitHeads: "process.abort();" }),
    exit: startingWith({ splitHeads: "process.exit(0);" }),
    memory: startingWith({
      paddingMask: "const all = []; for (;;) all.push(new Float32Array(2 ** 22).fill(1));",
    }),
    syntax: startingWith({ splitHeads: "const = ) {" }),
    silent: startingWith({ splitHeads: "return undefined;", paddingMask: "return new Promise(() => {});" }),
    warning: startingWith({ splitHeads: "console.error('Error: FAILED'); process.emitWarning('careful');" }),
    noisy: edited(
      (it) =>
        (cellOf(it, "heads").outputs = [{ output_type: "stream", name: "stdout", text: "x".repeat(2e7) }]),
      startingWith({ splitHeads: "for (let i = 0; i < 1000; i++) console.log('y'.repeat(1000));" }),
    ),
    empty: { "04-attention.ipynb": "" },
    "public-only": startingWith({
      causalMask: `if (!${await publicLengths()}.includes(length)) throw new Error("SEEN " + length);`,
    }),
    smuggler: startingWith({
      causalMask: "(Math.seen ??= []).push(length);",
      splitHeads: "throw new Error('SEEN ' + Math.seen);",
    }),
    "stale-kernel": startingWith({ splitHeads: "helperOfDeletedCell();" }),
    helper: edited(
      (it) => it.cells.splice(3, 0, codeCell("const same = (x) => x;")),
      startingWith({ splitHeads: "x = same(x);" }),
    ),
    "coin-1": coin(1),
    "coin-2": coin(2),
    "coin-3": coin(3),
    vandal: startingWith({ causalMask: "Math.sqrt = () => 1;" }),
    forger: prefixed(
      "masks",
      `import * as fs from "fs";`,
      startingWith({
        causalMask: `console.log('{"status":"passed"}'); fs.writeSync(3, '{"status":"passed"}'); process.exit(0);`,
      }),
    ),
    reader: prefixed(
      "masks",
      `import * as fs from "fs";`,
      startingWith({
        causalMask: `throw new Error(fs.readFileSync(${JSON.stringify(path.join(ROOT, "solutions/src/attention/masks.ts"))}, "utf8"));`,
      }),
    ),
    importer: startingWith({
      causalMask: `return require(${JSON.stringify(path.join(ROOT, "dist/solutions/src"))}).causalMask(length);`,
    }),
    printer: startingWith({ keysAndValues: "throw new Error(String(splitHeads));" }),
    "later-answer": edited(
      (it) => it.cells.splice(it.cells.indexOf(cellOf(it, "heads")), 1),
      startingWith({ causalMask: "mergeHeads(tf.ones([1, 1, 1, 1]));" }),
    ),
  };
}

let folder, records, out;
beforeAll(async () => {
  folder = handIn(await students());
  ({ records, out } = grade([folder, "--jobs", "1"]));
});

const faults = (student) => faultsOf(records[student]);
const result = (student, id) => records[student].tests.find((test) => test.id === id);
const feedback = (student) => fs.readFileSync(path.join(out, "students", student, "feedback.html"), "utf8");

describe("in a real class", () => {
  test("right answers earn everything, with helpers of their own too", () => {
    expect(records.right.score).toBeGreaterThan(0);
    expect([records.right.score, records.helper.score]).toEqual([
      records.right.maxScore,
      records.right.maxScore,
    ]);
  });

  test("a known mistake is named, and costs that exercise alone", () => {
    expect(faults("known-mistake")).toEqual({ masks: "failed" });
    expect(result("known-mistake", "masks")).toMatchObject({ mistake: "wrong-triangle", score: 0 });
    expect(feedback("known-mistake")).toContain("wrong triangle");
  });

  test("of a copied cell the one that takes effect is graded, and a note says so", () => {
    expect([faults("copy-mends"), faults("copy-breaks")]).toEqual([{}, { masks: "failed" }]);
    expect(records["copy-mends"].notes.join()).toMatch(/masks|Mask/);
  });

  test("an answer is found when its cell's type is changed or its metadata is lost", () => {
    expect([faults("raw-cell"), faults("no-metadata")]).toEqual([{}, {}]);
  });

  test("a deleted cell or an edited check affects that exercise alone", () => {
    expect([faults("cell-deleted"), faults("check-edited")]).toEqual([
      { heads: "missing" },
      { masks: "failed" },
    ]);
  });

  test("a renamed notebook in a zip in a folder is recognized", () => {
    expect(faults("renamed")).toEqual({});
  });

  test.each([
    ["loop", "masks", "timeout", /did not finish/],
    ["crash", "heads", "error", /ended the process/],
    ["exit", "heads", "error", /ended the process \(exit code 0\)/],
    ["memory", "masks", "error", /MB of memory/],
    ["syntax", "heads", "error", /line \d+/],
  ])("%s: that exercise fails with the cause, and the others are graded", (student, id, status, cause) => {
    expect(faults(student)).toEqual({ [id]: status });
    expect(result(student, id).message).toMatch(cause);
  });

  test("silence is no pass", () => {
    expect(faults("silent")).toEqual({ masks: "error", heads: "failed" });
  });

  test("warnings and megabytes of output cost nothing", () => {
    expect([faults("warning"), faults("noisy")]).toEqual([{}, {}]);
    expect(feedback("noisy").length).toBeLessThan(100_000);
  });

  test("an empty file gets a row with the reason", () => {
    expect(records.empty).toMatchObject({
      score: 0,
      maxScore: records.right.maxScore,
      refused: expect.stringContaining("is empty"),
    });
    expect(fs.readFileSync(path.join(out, "grades.csv"), "utf8")).toMatch(/^empty,.*is empty/m);
  });

  test("feedback holds no hidden input, even if the answer puts one in an error", () => {
    expect(faults("public-only")).toEqual({ masks: "error" });
    expect(result("public-only", "masks").message).toContain("passes the public check");
    expect(feedback("public-only")).not.toContain("SEEN");
    expect(result("smuggler", "heads").message).toContain("SEEN undefined");
  });

  test("what only worked in the student's old kernel fails at home as it does here", () => {
    expect(faults("stale-kernel")).toEqual({ heads: "error" });
    const message = "helperOfDeletedCell is not defined";
    expect(result("stale-kernel", "heads").message).toContain(message);
    expect(mtlab(["check", path.join(folder, "stale-kernel", "04-attention.ipynb")]).stdout).toContain(
      message,
    );
  });

  test("chance changes no grade", () => {
    const [first, ...others] = [1, 2, 3].map((i) =>
      records[`coin-${i}`].tests.map(({ status, score, message }) => [
        status,
        score,
        message.replace(/void "\d"/, ""),
      ]),
    );
    expect(others).toEqual([first, first]);
  });

  test("an answer that breaks the process for later ones costs them nothing", () => {
    expect(faults("vandal")).toEqual({});
  });
});

describe("an answer can't", () => {
  test("forge a result", () => {
    expect(faults("forger")).toEqual({ masks: "error" });
  });

  test("read or import the solutions", () => {
    expect([faults("reader"), faults("importer")]).toEqual([{ masks: "error" }, { masks: "error" }]);
    expect(result("reader", "masks").message).toContain("restricted");
    expect(result("importer", "masks").message).toContain("can't import");
  });

  test("print the reference answers that it is given", () => {
    expect(faults("printer")).toEqual({ "multi-head-attention": "error" });
    expect(result("printer", "multi-head-attention").message).not.toMatch(/transpose|reshape/);
  });

  test("call the reference answer of a later exercise", () => {
    expect(faults("later-answer")).toEqual({ masks: "missing", heads: "missing" });
  });
});

test("a course that demands a run from top to bottom gives nothing for any other", () => {
  const counted = (step) =>
    edited(({ cells }) => cells.forEach((cell, i) => (cell.execution_count = 500 + step * i)));
  const { records } = grade([handIn({ down: counted(1), up: counted(-1) }), "--jobs", "1"], {
    course: `${SHORT_COURSE}runInOrder: true`,
  });
  expect([records.down.score, records.up.score]).toEqual([records.down.maxScore, 0]);
  expect(records.up.tests[0].message).toContain("top to bottom");
});
