// What the course's buttons do, and what happens when a new release is opened.
import { unzipSync, zipSync } from "fflate";
import { HISTORY_FILE } from "../../../classroom/practice/history-file";
import { backupFolder, originalOf, ORIGINALS } from "../../../classroom/update/earlier-forms";
import { messageOf } from "../../../shared/errors";
import { type Changes, WORK } from "../protocol";
import type { HandInChoices, PublishChoices } from "../worker/chores";
import { element } from "../../jupyter/element";
import { dialog, download, labelled, menu, pickFiles } from "./dialogs";
import type { Kit } from "./kit";
import type { Work } from "./work";

const MAX_BACKUP_BYTES = 1e9;

/** What the browser remembers beside the files. */
export interface Memory {
  version: 1;
  /** The lessons as they were when they were last merged into the student's, and their packed file's address. */
  lessons?: { address: string; texts: Record<string, string> };
  /** When the work was last downloaded. */
  downloaded?: number;
}

export interface Course {
  kit: Kit;
  work: Work;
  recall(): Promise<Memory>;
  remember(changes: Partial<Memory>): Promise<void>;
  /** Says in the bar what a button is taking its time over. */
  showBusy(busy?: string): void;
}

async function chore<Result>({ kit, work }: Course, name: string, argument?: unknown): Promise<Result> {
  await work.saveOpen();
  const worker = kit.start("chores", "");
  const result = await worker.call<Result>(name, argument).finally(worker.end);
  await work.store(new Map());
  return result;
}

/** Hands out the lessons at the first visit, and merges them in when they have changed. Gives what changed. */
export async function takeRelease(course: Course): Promise<string[]> {
  const { kit, work } = course;
  const [{ lessons }, address] = [await course.recall(), kit.index.notebooks];
  if (lessons?.address === address) return [];
  const [now, said] = [await kit.notebooks(), [] as string[]];
  const files = Object.entries(now).map(
    ([name, text]) => [`${WORK}/notebooks/${name}`, new TextEncoder().encode(text)] as const,
  );
  if ((await work.read()).size === 0) await work.store(new Map(files));
  else {
    const before = lessons?.texts ?? {};
    const changed = Object.fromEntries(Object.entries(now).filter(([name, text]) => text !== before[name]));
    said.push(...(await chore<string[]>(course, "mergeLessons", { now: changed, before })));
  }
  if (work.isStored()) await course.remember({ lessons: { address, texts: { ...lessons?.texts, ...now } } });
  return said;
}

async function handIn(course: Course): Promise<void> {
  const choices = await chore<HandInChoices>(course, "handInChoices");
  const [assignment, run, partners] = [menu(choices.assignments), menu(choices.runs), element("input")];
  const questions = [
    choices.assignments.length > 1 && labelled("Assignment", assignment),
    choices.runs.length > 1 && labelled("The run whose model you hand in", run),
    choices.partners > 0 && labelled("Your partners, if any, with ; between them", partners),
  ].filter((question) => question !== false);
  if (questions.length > 0 && !(await dialog("Hand in", questions, "Make the zip"))) return;
  const names = partners.value.split(";").flatMap((name) => name.trim() || []);
  course.showBusy("Checking your answers before they are packed. This can take a few minutes…");
  const { zip, said } = await chore<{ zip: Uint8Array; said: string[] }>(course, "handIn", {
    assignment: assignment.value,
    run: run.value,
    partners: names,
  }).finally(() => course.showBusy());
  download("submission.zip", zip);
  await course.remember({ downloaded: Date.now() });
  await dialog("Hand in", [
    "submission.zip is in your downloads. Upload it where your instructor collects the work.",
    ...said,
  ]);
}

/** The lessons as they were handed out go along, so that a later release can be merged into what is restored. */
async function backUp(course: Course): Promise<void> {
  await course.work.saveOpen();
  const files = [...(await course.work.read())].map(([name, bytes]) => [name.slice(WORK.length + 1), bytes]);
  for (const [name, text] of Object.entries((await course.recall()).lessons?.texts ?? {}))
    files.push([originalOf(name.replace(/\.ipynb$/, "")), new TextEncoder().encode(text)]);
  download(
    `mtlab-backup-${new Date().toISOString().slice(0, 10)}.zip`,
    zipSync(Object.fromEntries(files), { level: 1 }),
  );
  await course.remember({ downloaded: Date.now() });
}

/** The files of a backup or of a submission, without the folder that zipping them again may have put around them. */
function filesIn(zip: Uint8Array, name: string): [string, Uint8Array][] {
  let bytes = 0;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean =>
    !/\/$|(^|\/)(\.|__MACOSX|node_modules)/.test(name) && (bytes += originalSize) <= MAX_BACKUP_BYTES;
  let files: [string, Uint8Array][] = [];
  try {
    files = Object.entries(unzipSync(zip, { filter })).map(([path, content]) => [
      path.replaceAll("\\", "/"),
      content,
    ]);
  } catch {
    // It is refused below.
  }
  const [root] = files
    .flatMap(([path]) => /^(.*\/)?(?=notebooks\/[^/]+\.ipynb$)/.exec(path)?.[0] ?? [])
    .sort();
  if (bytes > MAX_BACKUP_BYTES)
    throw new Error(`${name} unpacks to more than the limit of 1 GB. Nothing was changed.`);
  if (root === undefined)
    throw new Error(`${name} is not a whole backup or submission of this course. Nothing was changed.`);
  return files.flatMap(([path, content]) =>
    path.startsWith(root) ? [[path.slice(root.length), content]] : [],
  );
}

async function restore(course: Course): Promise<void> {
  const [picked] = await pickFiles({ accept: ".zip" });
  if (!picked) return;
  await course.work.saveOpen();
  const [own, changes, before] = [
    await course.work.read(),
    new Map() as Changes,
    {} as Record<string, string>,
  ];
  const kept = `${backupFolder()}-replaced`;
  const replaced: Changes = new Map();
  let practice: Uint8Array | undefined;
  for (const [name, bytes] of filesIn(new Uint8Array(await picked.arrayBuffer()), picked.name)) {
    const path = name.replace(/^model\//, "runs/handed-in/model/");
    const old = own.get(`${WORK}/${path}`);
    if (name === HISTORY_FILE) practice = bytes;
    else if (name.startsWith(ORIGINALS))
      before[name.slice(ORIGINALS.length).replace(/json$/, "ipynb")] = new TextDecoder().decode(bytes);
    else if (old?.length !== bytes.length || old.some((byte, i) => byte !== bytes[i]))
      changes.set(`${WORK}/${path}`, bytes);
    if (old && changes.has(`${WORK}/${path}`)) replaced.set(`${WORK}/${kept}/${path}`, old);
  }
  await course.work.store(replaced);
  if (!course.work.isStored())
    throw new Error("There is no room to keep the files that would be replaced, so nothing was restored.");
  await course.work.store(changes);
  const said = await chore<string[]>(course, "mergeLessons", { now: await course.kit.notebooks(), before });
  if (practice)
    said.push(
      await chore(course, "mergePractice", practice).then(
        () => "The backup's practice was added to yours.",
        (error: unknown) => `The backup's practice was left out: ${messageOf(error)}`,
      ),
    );
  await dialog("Restore", [
    `Files restored: ${changes.size}.${replaced.size > 0 ? ` Those that they replaced are in ${kept}/.` : ""}`,
    ...said,
  ]);
}

async function repair(course: Course): Promise<void> {
  const now = await course.kit.notebooks();
  const said = await chore<string[]>(course, "mergeLessons", { now, before: now });
  await dialog("Put back lost cells", said.length > 0 ? said : ["Nothing is missing from your notebooks."]);
}

async function addCorpus(course: Course): Promise<void> {
  const files = await pickFiles({ multiple: true });
  if (files.length === 0) return;
  const [source, target] = ["fr", "en"].map((value) => element("input", { value }));
  const questions = [
    labelled("Translate from", source),
    labelled("Into", target),
    "Give each language's code. In a table with no header, the source comes first.",
  ];
  if (!(await dialog("Add a corpus", questions, "Add"))) return;
  const given = { files, sourceLang: source.value.trim(), targetLang: target.value.trim() };
  await dialog("Add a corpus", await chore<string[]>(course, "addCorpus", given));
}

async function publish(course: Course): Promise<void> {
  const choices = await chore<PublishChoices>(course, "publishChoices");
  const model = menu([...choices.runs, "shipped"]);
  const data = menu(["the course's everyday sentences", ...choices.corpora]);
  const title = element("input", { size: 40 });
  const about = element("textarea", { value: choices.about, rows: 6, cols: 40 });
  const questions = [
    "This makes a web page that runs your own code. Anyone who can open it can read that code.",
    labelled("A title, if you like", title),
    labelled("A paragraph of your own", about),
    labelled("The model", model),
    labelled("Score it on", data),
  ];
  const isAccepted = await dialog("Publish", questions, "Make the page");
  if (about.value !== choices.about)
    await course.work.store(new Map([[choices.aboutFile, new TextEncoder().encode(about.value)]]));
  if (!isAccepted) return;
  course.showBusy("Scoring your translator. This can take a few minutes…");
  const { zip, said } = await chore<{ zip: Uint8Array; said: string[] }>(course, "publishPage", {
    model: model.value,
    data: choices.corpora[data.selectedIndex - 1],
    title: title.value,
    about: about.value,
  }).finally(() => course.showBusy());
  download("my-translator.zip", zip);
  await dialog("Publish", [
    "my-translator.zip is in your downloads. Unpack it, and put its files on any static web host.",
    ...said,
  ]);
}

export const ACTIONS: [label: string, explanation: string, action: (course: Course) => Promise<void>][] = [
  ["Hand in", "Check your answers, and download the zip that your instructor grades", handIn],
  ["Back up", "Download all your work as a zip", backUp],
  ["Restore", "Bring back a backup or a submission. What it replaces is kept", restore],
  ["Repair", "Put back the cells of a lesson that you deleted or merged. Your answers stay", repair],
  ["Add a corpus", "Pick fra-eng.zip, a table with both languages, or a file for each", addCorpus],
  ["Publish", "Download a web page that runs your own code and model", publish],
];
