// `mtlab build`: makes a course's notebooks and checks from its sources. Only what has changed is computed again.
import { BUILD_FILE, BUILD_VERSION } from "../classroom/course/catalog";
import { graderName, MODULES_VERSION } from "../classroom/course/modules";
import { recordedName } from "../classroom/course/recorded";
import { readSources, type Sources } from "../classroom/course/sources";
import { checksName } from "../classroom/diagnosis/stored";
import { type Notebook, readNotebook } from "../classroom/notebook/read";
import { digestOf, formatNotebook, mayReplace } from "../classroom/notebook/write";
import { UserError } from "../shared/errors";
import { refuseNewer } from "../shared/formats";
import { host } from "../shared/host";
import { say } from "../shared/terminal";
import { readText } from "../shared/text";
import { useBackend } from "../tensor";
import type { Replacements } from "./changes";
import { builtBefore, type DerivedCourse, deriveCourse, type Files, jsonText } from "./derive";
import { checksOf, modelDigest, readBuilt, recordedOf, whileBuilding } from "./measured";
import { prove } from "./prove";

export interface BuildOptions {
  /** Runs an answered notebook in the kernel, and gives it with its outputs. Without this, none is run. */
  execute?(notebook: Notebook, folder: string): Promise<Notebook>;
  /** Whether a lesson is built again even if nothing of it has changed. */
  isForced(lesson: string): boolean;
}

/** The files whose text is not what `folder` has. */
export function staleIn(folder: string, files: Files): Files {
  const isStale = (file: string, text: string): boolean => !host.kindOf(file) || readText(file) !== text;
  return new Map([...files].filter(([name, text]) => isStale(host.path.join(folder, name), text)));
}

/** Writes those files that differ, and counts them. */
export function writeFiles(folder: string, files: Files): number {
  const stale = staleIn(folder, files);
  for (const [name, text] of stale) host.write(host.path.join(folder, name), text);
  return stale.size;
}

const codeOf = ({ cells }: Notebook): Notebook["cells"] =>
  cells.filter(({ cell_type }) => cell_type === "code");

/** The notebook with the outputs of `run`, which has the same code. `model` in its metadata says that it was run. */
export function withOutputs(notebook: Notebook, run?: Notebook): Notebook {
  if (!run) return notebook;
  const ran = codeOf(run);
  const cells = notebook.cells.map((cell) => {
    const { outputs, execution_count } = (cell.cell_type === "code" && ran.shift()) || cell;
    return { ...cell, outputs, execution_count };
  });
  const mtlab = { version: 1, ...notebook.metadata.mtlab, model: modelDigest() };
  return { ...notebook, cells, metadata: { ...notebook.metadata, mtlab } };
}

/** An earlier run of the same code on the same model, if a file of this name has one. */
export function earlierRun(sources: Sources, name: string, notebook: Notebook): Notebook | undefined {
  return builtBefore(sources, name)
    .map((file) => readNotebook(file))
    .find(
      (old) =>
        old.metadata.mtlab?.model === modelDigest() && digestOf(codeOf(old)) === digestOf(codeOf(notebook)),
    );
}

/** Adds each lesson's checks, recorded values and grader's file, and proves the checks that are new. */
async function addMeasured(
  sources: Sources,
  { catalog, lessons, files }: DerivedCourse,
  { isForced }: BuildOptions,
): Promise<void> {
  for (const [i, { id, topic, secrets }] of lessons.entries()) {
    const { text, proved, fresh } = await checksOf(sources, catalog.lessons[i], isForced(id));
    files.set(checksName(id), text);
    files.set(graderName(id), jsonText({ version: MODULES_VERSION, ...secrets, proved }));
    for (const entry of fresh.filter(({ kind }) => kind === "exercise")) {
      const faults = await whileBuilding(entry.id, prove(sources, entry, "build"));
      if (faults.length > 0)
        throw new UserError(`The tests of "${entry.id}" are not sound.\n  ${faults.join("\n  ")}`);
    }
    if (fresh.length > 0) say(`${id}: made and proved the checks of ${fresh.map((it) => it.id).join(", ")}.`);
    const recorded = await whileBuilding(id, recordedOf(sources, topic, id, isForced(id)));
    if (recorded) files.set(recordedName(id), recorded);
  }
}

/** The notebooks for students: those that the course file lists, and in the kit all. */
function handouts({ course, catalog, lessons }: DerivedCourse): Files {
  const numbers =
    course.assignments.length > 0 ? course.assignments.flatMap((it) => it.lessons) : course.lessons;
  const listed = catalog.lessons.filter(
    ({ number }) => course.folder === host.packagePath() || numbers.includes(number),
  );
  const notebooks = lessons.filter(({ id }) => listed.some((it) => it.id === id));
  return new Map(notebooks.map(({ id, student }) => [`notebooks/${id}.ipynb`, formatNotebook(student)]));
}

/** Every file of the built course, and the answered notebooks that must be run. It writes nothing. */
export async function planBuild(
  sources: Sources,
  replacements: Replacements,
  options: BuildOptions,
): Promise<{ files: Files; toRun: DerivedCourse["lessons"] }> {
  // The grader computes on wasm, so the checks' numbers come from it too.
  await useBackend("wasm");
  const derived = await deriveCourse(sources, replacements);
  await addMeasured(sources, derived, options);
  const files = new Map([...derived.files, ...handouts(derived)]);
  const toRun = derived.lessons.filter(({ id, answered }) => {
    const run = earlierRun(sources, `solutions/${id}.ipynb`, answered);
    files.set(`solutions/${id}.ipynb`, formatNotebook(withOutputs(answered, run)));
    return !run || options.isForced(id);
  });
  return { files, toRun };
}

/** The files that an earlier build made for lessons, and that this one doesn't. A notebook that was edited is not among them. */
export function leftOver(folder: string, files: Files): string[] {
  const isUnedited = (file: string): boolean => {
    const { metadata, cells } = readNotebook(file);
    return metadata.mtlab?.digest === digestOf(cells);
  };
  return ["data/course", "notebooks", "solutions"]
    .flatMap((place) => host.list(host.path.join(folder, place)).map((name) => `${place}/${name}`))
    .filter((name) => /\/\d\d-[\w-]+(\.\w+)?\.(json|ipynb)$/.test(name) && !files.has(name))
    .filter((name) => name.endsWith(".json") || isUnedited(host.path.join(folder, name)));
}

/** Nothing is written unless every check could be made and proved. */
export async function buildCourse(folder: string, options: BuildOptions): Promise<void> {
  const sources = readSources(folder);
  const last = readBuilt<{ version: number; replaced?: Replacements["earlier"] }>(folder, BUILD_FILE);
  refuseNewer(BUILD_FILE, last?.version, BUILD_VERSION);
  const replacements: Replacements = { earlier: last?.replaced ?? {}, now: {}, notes: [] };
  const { files, toRun } = await planBuild(sources, replacements, options);
  for (const name of leftOver(folder, files)) host.remove(host.path.join(folder, name));
  for (const name of files.keys()) {
    if (!name.startsWith("notebooks/") || mayReplace(host.path.join(folder, name))) continue;
    files.delete(name);
    say(`${name} holds someone's work, and is left as it is. Move it away to get a new one.`);
  }
  const written = writeFiles(folder, files);

  for (const { id, answered } of toRun) {
    if (!options.execute) break;
    say(`${id}: running the answered notebook.`);
    const run = await whileBuilding(id, options.execute(answered, host.path.join(folder, "solutions")));
    writeFiles(folder, new Map([[`solutions/${id}.ipynb`, formatNotebook(withOutputs(answered, run))]]));
  }
  const memory = { version: BUILD_VERSION, sources: sources.digest, replaced: replacements.now };
  if (folder !== host.packagePath()) writeFiles(folder, new Map([[BUILD_FILE, jsonText(memory)]]));
  for (const note of replacements.notes) console.error(note);
  say(written + toRun.length > 0 ? "The course is built." : "The course is up to date.");
}
