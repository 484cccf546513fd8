// `npm run generate [-- 04 05 demos …] [--no-execute]` rebuilds everything that is derived from the sources.
import "../../lab/shared/node/install-host";
import { Command } from "commander";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { lessons } from "../../lab/classroom/course/catalog";
import { RECORDED_VERSION, recordedPath } from "../../lab/classroom/course/recorded";
import { checksPath } from "../../lab/classroom/diagnosis/stored";
import { recordShippedModel } from "../../lab/classroom/grade/lineage";
import { CONTENTS, contentsNotebook } from "../../lab/classroom/notebook/contents-page";
import { readNotebook, type Notebook } from "../../lab/classroom/notebook/read";
import { slotsOf } from "../../lab/classroom/answers/saved-answers";
import { digestOf, formatNotebook, mayReplace } from "../../lab/classroom/notebook/write";
import { messageOf, UserError } from "../../lab/shared/errors";
import { packagePath } from "../../lab/shared/node/paths";
import { remove, writeAtomic } from "../../lab/shared/node/write";
import { recordFigures } from "../../lab/tools/reproduce/recorded-figures";
import { useBackend } from "../../lab/tensor";
import { checksFile, roundedJson } from "./checks";
import {
  allAnswers,
  demoIds,
  deriveDemo,
  deriveIndexes,
  deriveLesson,
  lessonIds,
  orphans,
  type Files,
} from "./derive";
import { modelDigest, recorderDigest } from "./digests";
import { deriveLoops } from "./loops";
import { recorderOf, referenceFunctions } from "./evaluate";

function write(file: string, text: string): void {
  if (!fs.existsSync(file) || fs.readFileSync(file, "utf8") !== text) writeAtomic(file, text);
}

function writeAll(files: Files): void {
  for (const [name, text] of files) write(packagePath(name), text);
}

function existing(file: string): Notebook | undefined {
  return fs.existsSync(file) ? readNotebook(file) : undefined;
}

/** Someone may be taking the course in this very checkout. */
function handOut(name: string, notebook: Notebook): void {
  const file = packagePath("notebooks", `${name}.ipynb`);
  if (mayReplace(file)) return write(file, formatNotebook(notebook));
  console.error(
    `notebooks/${name}.ipynb holds someone's work, and is left as it is. Move it away to get a new one.`,
  );
}

/** Keeps the outputs of a notebook whose code hasn't changed. */
function writeUnexecuted(file: string, notebook: Notebook): void {
  const old = existing(file);
  const [ran, code] = [old, notebook].map(
    (it) => it?.cells.filter(({ cell_type }) => cell_type === "code") ?? [],
  );
  const model = digestOf(ran) === digestOf(code) ? old?.metadata.mtlab?.model : undefined;
  const cells = notebook.cells.map((cell) => {
    const { outputs, execution_count } = (model && ran[code.indexOf(cell)]) || cell;
    return { ...cell, outputs, execution_count };
  });
  const mtlab = { version: 1, ...notebook.metadata.mtlab, model };
  write(file, formatNotebook({ ...notebook, cells, metadata: { ...notebook.metadata, mtlab } }));
}

async function execute(folder: string, name: string, notebook: Notebook): Promise<void> {
  console.error(`${name}: executing`);
  const { runNotebook } = await import("../../lab/tools/kernel/run-notebook");
  // With this variable a check that fails throws, as it does under nbgrader.
  const run = await runNotebook(notebook, { folder, env: { NBGRADER_EXECUTION: "generate" } });
  const metadata = {
    ...notebook.metadata,
    mtlab: { version: 1, ...notebook.metadata.mtlab, model: modelDigest() },
  };
  write(`${folder}/${name}.ipynb`, formatNotebook({ ...(run as Notebook), metadata }));
}

async function buildLesson(id: string): Promise<Notebook> {
  console.error(`${id}: building`);
  const { entry, student, answered, files } = await deriveLesson(id);
  writeAll(files);
  lessons({ fresh: true });
  writeAll(await deriveIndexes());
  handOut(id, student);
  writeUnexecuted(packagePath("solutions", `${id}.ipynb`), answered);
  write(checksPath(id), await checksFile(entry.exercises));
  const record = await recorderOf(id);
  if (record)
    write(
      recordedPath(id),
      `${roundedJson({ version: RECORDED_VERSION, model: modelDigest(), recorder: recorderDigest(id), values: await record() }, 4)}\n`,
    );
  return answered;
}

async function recordShippedFigures(): Promise<void> {
  const { name } = await useBackend();
  console.error(`Measuring the shipped model on ${name}`);
  await recordFigures(slotsOf(await referenceFunctions(allAnswers())));
}

function choose(names: string[]): { chosen: string[]; demos: string[] } {
  const isLesson = (name: string, id: string): boolean => id === name || parseInt(id) === Number(name);
  const isDemo = (name: string, id: string): boolean => [id, "demos", `demos/${id}`].includes(name);
  const unknown = names.find(
    (name) => !lessonIds().some((id) => isLesson(name, id)) && !demoIds().some((id) => isDemo(name, id)),
  );
  if (unknown)
    throw new UserError(
      `There is no lesson or demo "${unknown}". There are: ${[...lessonIds(), ...demoIds()].join(", ")}.`,
    );
  return {
    chosen: lessonIds().filter((id) => names.length === 0 || names.some((name) => isLesson(name, id))),
    demos: demoIds().filter((id) => names.length === 0 || names.some((name) => isDemo(name, id))),
  };
}

async function generate(names: string[], options: { execute: boolean }): Promise<void> {
  if (names.length === 0 || names.join() === "loops") writeAll(deriveLoops());
  if (names.join() === "loops") return;
  const { chosen, demos } = choose(names);
  for (const name of orphans()) {
    if (!name.startsWith("notebooks/") || mayReplace(packagePath(name))) remove(packagePath(name));
  }
  recordShippedModel();
  if (names.length === 0) await recordShippedFigures();
  // The grader computes on wasm, so the checks' numbers come from it too.
  await useBackend("wasm");
  const answered = new Map<string, Notebook>();
  for (const id of chosen) answered.set(id, await buildLesson(id));
  handOut(CONTENTS, contentsNotebook());

  // The kernel runs the compiled library, whose sources may just have changed.
  if (options.execute) {
    execFileSync(process.execPath, [packagePath("lab/bin/prepare.js")], { stdio: "inherit" });
    for (const [id, notebook] of answered) await execute(packagePath("solutions"), id, notebook);
  }
  for (const id of demos) {
    const notebook = await deriveDemo(id);
    if (options.execute) await execute(packagePath("solutions", "demos"), id, notebook);
    else writeUnexecuted(packagePath("solutions", "demos", `${id}.ipynb`), notebook);
  }
}

new Command("npm run generate --")
  .description("Rebuild the notebooks, the checks' numbers and the recorded figures")
  .argument("[names...]", 'lesson numbers, demo names, "demos" or "loops" (default: everything)')
  .option("--no-execute", "don't run the answered notebooks")
  .addHelpText("after", "\nExample:\n  npm run generate -- 04 --no-execute")
  .action(generate)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(error instanceof UserError ? messageOf(error) : error);
    process.exitCode = 1;
  });
