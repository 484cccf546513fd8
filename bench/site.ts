// The course's site in a browser, beside the local course. `lessons` runs every answered lesson to its end.
//   npm run bench -- site BROWSER [first-check] [speed] [lessons]
import "../dist/lab/shared/node/install-host";
import { zipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { catalogAround } from "../dist/lab/classroom/course/catalog";
import { readNotebook } from "../dist/lab/classroom/notebook/read";
import { codeCell, formatNotebook, makeNotebook } from "../dist/lab/classroom/notebook/write";
import { packagePath } from "../dist/lab/shared/node/paths";
import { runNotebook } from "../dist/lab/tools/kernel/run-notebook";
import { launch, serveFolder, student } from "./support/browser";
import { median } from "./support/peer";
import { report, saveRun } from "./support/results";
import { mtlab, scratch } from "./support/workload";

const { lessons } = catalogAround(".");
type Student = ReturnType<typeof student>;

const [browserPath, ...chosen] = process.argv.slice(2);
const answered = (id: string) => readNotebook(packagePath("solutions", `${id}.ipynb`));

/** Prints the seconds of every check of lesson 5, and of 60 steps of training. */
const TIMED = `import { check } from "mtlab";
const started = performance.now();
for (const id of ${JSON.stringify(lessons[4].exercises.flatMap(({ id, kind }) => (kind === "exercise" ? id : [])))}) await check(id);
const checking = (performance.now() - started) / 1000;`;
const TRAINED = `import { everydaySentences, train, yourSlots } from "mtlab";
const corpus = { train: everydaySentences(), valid: everydaySentences().slice(0, 10) };
const rates: number[] = [];
const options = { outputDir: "../runs/timed", maxMinutes: 5, maxTrainSteps: 60, evalEvery: 60, bleuSentences: 0 };
await train(options, { slots: await yourSlots(), corpus, onMetrics: (it) => rates.push(it.tokensPerSecond ?? 0) });
console.log("figure", rates.slice(1, 6).sort((a, b) => a - b)[2]);`;

/** The seconds and the MB from an empty cache to a passed check. */
async function firstCheck(me: Student, url: string, served: { bytes: number }): Promise<number[]> {
  const [started, before] = [performance.now(), served.bytes];
  await me.page.goto(`${url}lab/index.html?path=notebooks/01-tensors.ipynb`);
  await me.ready();
  const [{ id }] = lessons[0].exercises;
  const cells = answered(lessons[0].id).cells.filter((cell) =>
    ["setup", id, `check-${id}`].includes(cell.id ?? ""),
  );
  const said = await me.run(cells.map(({ source }) => source).join("\n"));
  if (!said.includes("Passed")) throw new Error(said);
  const figures = [(performance.now() - started) / 1000, (served.bytes - before) / 1e6];
  await me.page.close();
  return figures;
}

async function takeAnswers(me: Student): Promise<void> {
  const files = lessons.map(({ id }) => {
    const { cells, ...rest } = answered(id);
    const blank = cells.map((cell) =>
      cell.outputs ? { ...cell, outputs: [], execution_count: null } : cell,
    );
    return [`notebooks/${id}.ipynb`, Buffer.from(formatNotebook({ ...rest, cells: blank }))];
  });
  const zip = path.join(scratch(), "answers.zip");
  fs.writeFileSync(zip, zipSync(Object.fromEntries(files)));
  await me.pick("Restore", zip);
  await me.dismiss();
}

async function speed(me: Student): Promise<void> {
  const folder = path.join(scratch(), "notebooks");
  for (const { id } of lessons)
    fs.cpSync(packagePath("solutions", `${id}.ipynb`), path.join(folder, `${id}.ipynb`));
  const answers = answered(lessons[4].id).cells.filter(
    (it) => it.id === "setup" || (it.cell_type === "code" && it.metadata.nbgrader?.solution),
  );
  const figureIn = (text: string): number => Number(/figure ([\d.]+)/.exec(text)?.[1]);
  const checks = [...answers.map(({ source }) => source), `${TIMED}\nconsole.log("figure", checking);`];
  for (const [what, cells] of [
    ["A check", checks],
    ["Training", [TRAINED]],
  ] as const) {
    const local = await runNotebook(makeNotebook(cells.map((it) => codeCell(it))), {
      folder,
      env: { MTLAB_BACKEND: "wasm" },
    });
    await me.open(what === "A check" ? "02-parallel-text" : "10-project");
    let said = "";
    for (const cell of cells) said = await me.run(cell);
    const [ours, theirs] = [figureIn(said), figureIn(JSON.stringify(local))];
    if (what === "A check")
      report(
        "A check's time, over the local",
        `${ours.toFixed(2)} s against ${theirs.toFixed(2)} s`,
        ours / theirs,
        "≤",
        2,
      );
    else
      report(
        "Training speed, over the local",
        `${ours.toFixed(0)} against ${theirs.toFixed(0)} tokens/s`,
        ours / theirs,
        "≥",
        0.7,
      );
  }
}

async function everyLesson(me: Student, numbers: number[]): Promise<void> {
  const wanted = lessons.filter(({ number }) => numbers.length === 0 || numbers.includes(number));
  const failed: string[] = [];
  for (const { id, exercises } of wanted) {
    await me.open(id);
    await me.runAll();
    const passed = await me.notebook.locator('.mtlab-check[data-status="passed"]').count();
    const errors = (
      await me.notebook.locator('[data-mime-type="application/vnd.jupyter.stderr"]').allTextContents()
    ).filter((it) => /Error/.test(it));
    const unrun = await me.notebook.locator(".jp-CodeCell .jp-InputPrompt", { hasText: "[ ]" }).count();
    console.log(
      `${id}: ${passed} of ${exercises.length} checks passed, ${unrun} cells not run. ${errors.join(" ")}`,
    );
    if (passed - unrun - errors.length < exercises.length) failed.push(id);
    await me.menu("Kernel", "Shut Down Kernel");
  }
  const detail = failed.map((id) => `${id} failed`).join(", ");
  report(
    "Lessons that ran to their end and passed",
    detail,
    wanted.length - failed.length,
    "≥",
    wanted.length,
  );
}

async function main(): Promise<void> {
  const root = scratch();
  mtlab([
    "release",
    path.join(root, "a", "course"),
    "--site",
    "--lessons",
    lessons.map(({ number }) => number).join(),
  ]);
  const [served, browser] = [await serveFolder(root), await launch(browserPath)];
  const wants = (part: string): boolean => chosen.length === 0 || chosen.includes(part);
  try {
    const url = `${served.url}a/course/`;
    const newcomer = async (): Promise<Student> =>
      student(await browser.newPage({ viewport: { width: 1366, height: 900 } }));
    if (wants("first-check")) {
      const visits: number[][] = [];
      while (visits.length < 3) visits.push(await firstCheck(await newcomer(), url, served));
      const [seconds, megabytes] = [0, 1].map((i) => visits.map((visit) => visit[i]));
      report(
        "Seconds to the first passed check",
        `median of ${seconds.map((it) => it.toFixed(1)).join(", ")}`,
        median(seconds),
        "≤",
        10,
      );
      report("MB to the first passed check", "the most", Math.max(...megabytes), "≤", 15);
    }
    if (!wants("lessons") && !wants("speed")) return;
    const me = await newcomer();
    await me.page.goto(url).then(me.ready);
    await takeAnswers(me);
    if (wants("lessons")) await everyLesson(me, chosen.map(Number).filter(Boolean));
    if (wants("speed")) await speed(me);
  } finally {
    await browser.close();
    served.close();
  }
}

void main().then(() =>
  saveRun(/firefox/.test(browserPath) ? "site-firefox" : "site-chromium", chosen.length === 0),
);
