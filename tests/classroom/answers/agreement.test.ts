// What passes after Restart and Run All passes from the saved notebook. The real kernel is the oracle.
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { checkNotebooks } from "../../../lab/classroom/check/check-saved";
import { ownCourse } from "../../../lab/classroom/course/course-file";
import { findAnswers } from "../../../lab/classroom/answers/find";
import { SECONDS } from "../../../lab/classroom/answers/link";
import { startKernel } from "../../../lab/tools/kernel/client";
import { scratch } from "../../support/cli";
import { answered, cellOf, insert, save } from "../../support/notebooks";
import { SHORT_COURSE } from "../grade/class";
import { grade, handIn } from "../grade/command";
import { KIT } from "../../support/catalog";

const ANSWER = `function decodeIds(ids: number[], vocabulary: string[]): string {
  return ids.filter((id) => !skip.has(id)).map((id) => vocabulary[id]).join("").replaceAll("▁", " ").replace(/^ /, "");
}`;
const DECLARATION = "const skip = new Set<number>();";

/** Ways to put one id into the set. `N` makes their names unique. */
const FILLS = [
  "skip.add(ID).add(ID);",
  "function setUpN() { skip.add(ID); }\nsetUpN();",
  "const aliasN = skip;\naliasN.add(ID);",
  "const sizeN = skip.add(ID).size;",
  "const boxN = { skip };\n[ID].forEach((id) => boxN.skip.add(id));",
  "const listN: number[] = [];\nObject.assign(listN, [ID]);\nfor (const id of listN) skip.add(id);",
  "class FillerN { static { skip.add(ID); } }",
  "await Promise.resolve(ID).then(skip.add.bind(skip));",
  "{ var idN = ID; }\nskip.add(idN);",
  "(Math as any).idN = ID;\nskip.add((Math as any).idN);",
  "const earlierN = skip.has.bind(skip);\nskip.has = (id) => id === ID || earlierN(id);",
];
const EXPERIMENTS = [
  "console.log(decodeIds([0], ['a']), skip.size);",
  "{ const skip = new Set([1]); skip.clear(); }",
  "function tryN() { const skip = [1]; skip.push(2); }\ntryN();",
  "throw new Error(`an experiment ${skip.size}`);",
];
const BELOW = ["skip.clear();", "const skip = new Set([7]);", "for (const skip of [new Set()]) skip.add(1);"];

function notebookOf({ home = [], above = [], below = [] }) {
  const notebook = answered("03-subwords");
  notebook.cells = ["setup", "decode-ids", "check-decode-ids"].map((id) => cellOf(notebook, id));
  cellOf(notebook, "decode-ids").source = [DECLARATION, ...home, ANSWER].join("\n");
  for (const source of above) insert(notebook, source, "check-decode-ids");
  for (const source of below) insert(notebook, source);
  return notebook;
}

let unique = 0;
const fill = (id) => fc.constantFrom(...FILLS).map((code) => code.replaceAll("ID", id));
const named = (code) => code.replace(/(?<=[a-z])N\b/g, String(unique));
const plans = fc
  .record({
    fills: fc.tuple(fill("PAD"), fill("BOS"), fill("EOS")),
    inCell: fc.nat(3),
    experiments: fc.subarray(EXPERIMENTS),
    below: fc.subarray(BELOW),
  })
  .map(({ fills, inCell, experiments, below }) => {
    const [own, tried] = [fills, experiments].map((all) => all.map((code) => (unique++, named(code))));
    return { home: own.slice(0, inCell), above: [...tried, ...own.slice(inCell)], below };
  });

async function saved(notebook) {
  const { lessons } = await checkNotebooks([save(scratch(), "work.ipynb", notebook)], ownCourse());
  return lessons[0].exercises.find(({ id }) => id === "decode-ids");
}

/** So that a test needn't wait for the real limit. */
async function withShortLimit(work) {
  const { setUp } = SECONDS;
  SECONDS.setUp = 0.1;
  return work().finally(() => (SECONDS.setUp = setUp));
}

const gradeOf = (records, student) => records[student].tests.find(({ id }) => id === "decode-ids");
const gradeAll = (notebooks) =>
  grade([handIn(notebooks), "--jobs", "1"], { course: SHORT_COURSE.replace(/lessons:.*/, "lessons: [3]") })
    .records;

test("the kernel, mtlab check and the grader agree on generated notebooks", async () => {
  const kernel = await startKernel(scratch(), { ...process.env, MTLAB_BACKEND: "wasm" });
  onTestFinished(kernel.stop);
  const runs = Number(process.env.MTLAB_RUNS ?? 3);
  const drawn = [...fc.sample(plans, { seed: 12, numRuns: runs }), { home: ["skip.add(PAD);"] }];
  const [notebooks, inKernel] = [drawn.map(notebookOf), []];
  for (const { cells } of notebooks) {
    // Each notebook declares its names anew, so one kernel serves them all.
    for (const { id, source } of cells) {
      const output = JSON.stringify(await kernel.execute(source));
      if (id === "check-decode-ids") inKernel.push(/data-status=\\"([\w-]+)/.exec(output)[1]);
    }
  }
  expect(inKernel).toEqual([...Array(runs).fill("passed"), "failed"]);
  const records = gradeAll(Object.fromEntries(notebooks.map((notebook, i) => [`s${i}`, notebook])));
  for (const [i, notebook] of notebooks.entries()) {
    const verdicts = [await saved(notebook), gradeOf(records, `s${i}`)];
    expect
      .soft(
        verdicts.map(({ status }) => status),
        JSON.stringify(drawn[i]),
      )
      .toEqual([inKernel[i], inKernel[i]]);
    if (drawn[i].below?.includes(BELOW[1]))
      for (const verdict of verdicts)
        expect(JSON.stringify(verdict)).toMatch(/Cell \d+ .* defines `skip` again/);
  }
}, 600_000);

test("experiments that get at the answer's state may loop, wait or end the process", async () => {
  const above = [
    "while (skip) {}",
    "await new Promise(() => skip);",
    "if (skip) process.exit(1);",
    "skip.add(PAD).add(BOS).add(EOS);",
  ];
  expect(await withShortLimit(() => saved(notebookOf({ above })))).toMatchObject({ status: "passed" });
});

test("set-up has its eight seconds in the first reading, which later lessons and targets use too", () => {
  const notebook = notebookOf({
    home: ["const size = skip.size;", "function fill() { skip.add(PAD); }", "fill();"],
    above: ["await fill();", "console.log(1);"],
  });
  const { cells } = findAnswers([{ name: "work.ipynb", notebook }], KIT).answers.get("decode-ids");
  const setUp = cells.filter(({ isSetUp }) => isSetUp).map(({ source, seconds }) => [source.trim(), seconds]);
  expect(setUp).toEqual([
    [DECLARATION, undefined],
    ["const size = skip.size;", 8],
    ["fill();", 8],
    ["await fill();", 8],
  ]);
});

test("set-up may take longer than an experiment, in mtlab check and in the grader", async () => {
  const busy = "for (const end = Date.now() + 1200; Date.now() < end; );";
  const fill = `function fill(...ids: number[]) { ${busy} for (const id of ids) skip.add(id); }`;
  const notebooks = {
    call: notebookOf({ home: [fill, "fill(PAD, BOS, EOS);"] }),
    loop: notebookOf({
      home: [`for (const id of [PAD, BOS, EOS]) { if (id === PAD) ${busy} skip.add(id); }`],
    }),
    several: notebookOf({ home: [fill, "fill(PAD);", "fill(BOS, EOS);"] }),
    elsewhere: notebookOf({ above: [fill, "fill(PAD, BOS, EOS);"] }),
    waiting: notebookOf({
      home: [
        "await new Promise((done) => setTimeout(done, 1200)).then(() => skip.add(PAD).add(BOS).add(EOS));",
      ],
    }),
  };
  const records = gradeAll(notebooks);
  for (const [name, notebook] of Object.entries(notebooks))
    expect([(await saved(notebook)).status, gradeOf(records, name).status], name).toEqual([
      "passed",
      "passed",
    ]);
}, 600_000);

test("a verdict says when set-up was cut off, and blames no line", async () => {
  const fill = "async function fill() { await new Promise(() => {}); skip.add(PAD).add(BOS).add(EOS); }";
  const endless = notebookOf({ home: [fill, "await fill();"] });
  const initializer = notebookOf({});
  cellOf(initializer, "decode-ids").source = `const skip = (() => { for (;;); })();\n${ANSWER}`;
  for (const [notebook, start] of [
    [endless, "`await fill();`"],
    [initializer, "`const skip ="],
  ]) {
    const { message, details } = await withShortLimit(() => saved(notebook));
    expect([message.startsWith(start), message, details]).toEqual([
      true,
      expect.stringContaining("was stopped"),
      [],
    ]);
  }
});

test("a helper may have the name of an exercise to come, and earlier answers any name", async () => {
  const notebook = answered("05-transformer");
  cellOf(notebook, "layer-norm").source = `const residual = (x: Tensor) => x.sub(x.mean(-1, true));
const { causalMask: past } = await earlierAnswers(4);
const mine = await earlierAnswers(4);
function layerNorm(x: Tensor, { gain, bias }: Norm): Tensor {
  past(2), mine.paddingMask(tf.ones([1, 2]));
  return residual(x).div(meanSquare(residual(x)).add(1e-5).sqrt()).mul(gain).add(bias);
}`;
  notebook.cells = notebook.cells.filter(({ id }) => /^(setup|(check-)?layer-norm|residual)$/.test(id));
  const folder = scratch();
  save(folder, "04-attention.ipynb", answered());
  const { lessons } = await checkNotebooks([save(folder, "05-transformer.ipynb", notebook)], ownCourse());
  expect(lessons[0].exercises.find(({ id }) => id === "layer-norm")).toMatchObject({ status: "passed" });
});
