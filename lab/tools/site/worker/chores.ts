// What the buttons of the course's page do with a student's files. It is the commands' own code, on the worker's disk.
import { unzipSync, zipSync } from "fflate";
import { currentAssignments, forAssignment } from "../../../classroom/course/assignments";
import { catalogAround } from "../../../classroom/course/catalog";
import { readHistory } from "../../../classroom/course/history";
import { gradesModel, isGraded, ownCourse } from "../../../classroom/course/course-file";
import { handInWarnings } from "../../../classroom/check/warnings";
import { backupFolder, OLD_CONTENTS } from "../../../classroom/update/earlier-forms";
import { filesOfLesson, notebookFiles, readShelf } from "../../../classroom/answers/folder";
import { describeChanges, mergeLesson } from "../../../classroom/update/merge-lesson";
import { modelToHandIn, notebooksToHandIn, packSubmission } from "../../../classroom/answers/pack";
import { parseNotebook, type Notebook } from "../../../classroom/notebook/read";
import { formatNotebook } from "../../../classroom/notebook/write";
import { merged, readPractice, writePractice } from "../../../classroom/practice/history";
import { HISTORY_FILE } from "../../../classroom/practice/history-file";
import { deadlineNote } from "../../../classroom/release/deadline";
import { UserError } from "../../../shared/errors";
import { host } from "../../../shared/host";
import { readText } from "../../../shared/text";
import { useBackend } from "../../../tensor";
import { openCorpus } from "../../../text/corpus/open";
import { fetchCorpus } from "../../../text/corpus/published";
import { describeDropped, partFiles, siftCorpus, writeParts } from "../../../text/corpus/sift";
import { ABOUT_FILE, checkMayPublish, publish, type PublishOptions, runsIn } from "../../demo/publish";
import { savedWork } from "../../home/saved-work";
import { PAGE_SHELL, WORK } from "../protocol";
import type { Files } from "../restore/picked";
import { type Choices, type Plan, planRecovery, planRestore, type Setting } from "../restore/plan";
import { copyOf } from "./files";
import "./wasm";

const NOTEBOOKS = `${WORK}/notebooks`;
const MAX_CORPUS_BYTES = 200e6;

const parse = (text: string, name: string): Notebook => parseNotebook(new TextEncoder().encode(text), name);

/** Merges the lessons as they are `now` into the notebooks that began as `before`. Both are by file name. */
export function mergeLessons({ now, before }: Record<"now" | "before", Record<string, string>>): string[] {
  const [said, backups] = [[] as string[], `${WORK}/${backupFolder()}`];
  const shelf = readShelf(notebookFiles(NOTEBOOKS));
  const catalog = catalogAround(NOTEBOOKS);
  said.push(...shelf.unreadable);
  for (const [name, text] of Object.entries(now)) {
    const lesson = name.replace(/\.ipynb$/, "");
    const files = filesOfLesson(catalog, NOTEBOOKS, lesson, shelf).map((file) => host.path.basename(file));
    if (files.length === 0) {
      host.write(`${NOTEBOOKS}/${name}`, text);
      said.push(`${name} is ${before[name] ? "back, without answers" : "new"}.`);
    }
    for (const own of shelf.notebooks.filter((it) => files.includes(it.name))) {
      const { notebook, changes } = mergeLesson(
        own.notebook,
        parse(text, name),
        before[name] ? parse(before[name], name) : undefined,
        readHistory(catalog, lesson),
      );
      if (changes.length === 0) continue;
      host.write(`${backups}/${own.name}`, host.readBytes(`${NOTEBOOKS}/${own.name}`));
      host.write(`${NOTEBOOKS}/${own.name}`, formatNotebook(notebook));
      said.push(`${own.name}: cells that were ${describeChanges(changes).join("; ")}.`);
    }
  }
  const contents = `${OLD_CONTENTS}.ipynb`;
  if (host.kindOf(`${NOTEBOOKS}/${contents}`)) {
    host.rename(`${NOTEBOOKS}/${contents}`, `${backups}/${contents}`);
    said.push(`The Home tab has taken the place of ${contents}.`);
  }
  return host.kindOf(backups)
    ? [...said, "Your answers are kept, and the notebooks as they were are in backups/."]
    : said;
}

function settingOf(lessons: Setting["lessons"]): Setting {
  const own: Files = new Map();
  for (const [name, content] of copyOf(WORK))
    if (content instanceof Uint8Array) own.set(name.slice(WORK.length + 1), content);
  return { catalog: catalogAround(NOTEBOOKS), lessons, own };
}

export function restorePlan(given: { lessons: Setting["lessons"]; theirs: Files; choices?: Choices }): Plan {
  return planRestore(settingOf(given.lessons), given.theirs, given.choices);
}

export const recoveryPlan = (lessons: Setting["lessons"]): Plan => planRecovery(settingOf(lessons));

/** Adds the practice of another device, given as the bytes of its file, to that of this one. */
export function mergePractice(theirs: Uint8Array): void {
  const copy = `/tmp/backup/${HISTORY_FILE}`;
  host.write(copy, theirs);
  writePractice(HISTORY_FILE, merged(readPractice(HISTORY_FILE), readPractice(copy)));
}

export interface HandInChoices {
  assignments: string[];
  /** The runs that have a model, and how many partners a student may name. */
  runs: string[];
  partners: number;
}

export function handInChoices(): HandInChoices {
  const course = ownCourse();
  const assignments = new Set([...currentAssignments(course), ...course.assignments].map(({ name }) => name));
  const runs = runsIn(WORK).map((run) => host.path.basename(run));
  return { assignments: [...assignments], runs, partners: course.groupSize - 1 };
}

/** The zip of `mtlab submit`, and its warnings. */
export async function handIn({
  assignment,
  run,
  partners,
}: {
  assignment?: string;
  run?: string;
  partners: string[];
}): Promise<{ zip: Uint8Array; said: string[] }> {
  const course = assignment ? forAssignment(ownCourse(), assignment) : ownCourse();
  const saved = savedWork();
  while (await saved.checkNext(({ lesson }) => isGraded(course, lesson)));
  const lessons = saved.progress();
  const said = [...saved.notes, ...handInWarnings(lessons, saved.notebooks, course)];
  if (gradesModel(course))
    said.push(run ? `The model is that of runs/${run}.` : "There is no trained model in the zip.");
  const work = {
    notebooks: notebooksToHandIn(saved.notebooks, lessons),
    model: run ? modelToHandIn(`${WORK}/runs/${run}`) : undefined,
    partners,
  };
  const { zip, warnings } = packSubmission(work, ownCourse());
  return { zip, said: [...said, ...warnings, deadlineNote(course) ?? []].flat() };
}

export interface PublishChoices {
  /** Folders, as `publishPage` takes them. */
  runs: string[];
  corpora: string[];
  /** The student's paragraph, and where it is kept. */
  about: string;
  aboutFile: string;
}

export function publishChoices(): PublishChoices {
  checkMayPublish();
  const corpora = host.list("data").map((name) => `data/${name}`);
  return {
    runs: runsIn("."),
    corpora: corpora.filter((folder) => host.list(folder).some((name) => name.startsWith("test."))),
    about: host.kindOf(ABOUT_FILE) ? readText(ABOUT_FILE) : "",
    aboutFile: `${WORK}/${ABOUT_FILE}`,
  };
}

/** The folder of `mtlab publish`, as a zip. */
export async function publishPage(
  options: Omit<PublishOptions, "using">,
): Promise<{ zip: Uint8Array; said: string[] }> {
  const shell = new Map(
    host.list(PAGE_SHELL).map((name) => [name, Buffer.from(host.readBytes(`${PAGE_SHELL}/${name}`))]),
  );
  await useBackend();
  const { files, said } = await publish(shell, { ...options, using: NOTEBOOKS });
  return { zip: zipSync(Object.fromEntries(files), { level: 1 }), said };
}

/** The one or two largest files of a zip, since the rest are notes and licences. */
function unzipped(name: string, bytes: Uint8Array): [string, Uint8Array][] {
  if (!/\.zip$/i.test(name)) return [[name, bytes]];
  const files = Object.entries(
    unzipSync(bytes, {
      filter: ({ name, originalSize }) => originalSize < MAX_CORPUS_BYTES && !/\.(xml|ids)$/.test(name),
    }),
  );
  const [largest, next] = files.sort((a, b) => b[1].length - a[1].length);
  if (!largest) throw new UserError(`${name} holds no text of up to ${MAX_CORPUS_BYTES / 1e6} MB.`);
  return next?.[1].length > largest[1].length / 4 ? [largest, next] : [largest];
}

/** `mtlab data`, for files that a student has picked. */
export async function addCorpus(given: {
  files: File[];
  sourceLang?: string;
  targetLang?: string;
}): Promise<string[]> {
  const paths: string[] = [];
  if (given.files.length > 2) throw new UserError("Pick one file with both languages, or one for each.");
  for (const file of given.files) {
    if (file.size > MAX_CORPUS_BYTES)
      throw new UserError(`${file.name} is larger than the limit of ${MAX_CORPUS_BYTES / 1e6} MB.`);
    for (const [name, bytes] of unzipped(file.name, new Uint8Array(await file.arrayBuffer()))) {
      paths.push(`/tmp/${host.path.basename(name)}`);
      host.write(paths[paths.length - 1], bytes);
    }
  }
  const save = (name: string, texts: Record<string, string>): string => {
    if (host.list(`${WORK}/data/${name}`).length > 0)
      throw new UserError(`data/${name} exists already. Rename or delete that folder first.`);
    for (const [file, text] of Object.entries(texts)) host.write(`${WORK}/data/${name}/${file}`, text);
    return `In a lesson, train on it with data: "../data/${name}".`;
  };
  const tatoeba = await fetchCorpus("tatoeba", paths[0]).catch(() => undefined);
  if (tatoeba)
    return ["This is the Tatoeba corpus, and it is split as it is for everyone.", save("tatoeba", tatoeba)];

  const [corpus, spool] = [await openCorpus(paths, given), [] as string[]];
  const { report, parts } = await siftCorpus(given.files[0].name, corpus, (text) => spool.push(text), {});
  const texts = Object.fromEntries(partFiles(corpus).map((name) => [name, ""]));
  host.write("/tmp/spool", spool.join(""));
  await writeParts(
    "/tmp/spool",
    parts,
    partFiles(corpus).map((name) => ({ write: (text) => (texts[name] += text) })),
  );
  return [
    `The first pair is "${report.firstPair?.source}" (${corpus.sourceLang}) and "${report.firstPair?.target}" (${corpus.targetLang}).`,
    `There are ${report.pairs.train} pairs to train on, ${report.pairs.valid} to validate and ${report.pairs.test} to test.`,
    ...describeDropped(report.dropped).map((line) => `Dropped: ${line.trim()}`),
    save(given.files[0].name.split(".")[0] || "corpus", texts),
  ];
}
