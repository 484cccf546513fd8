// What the course's buttons do, and what happens when a new release is opened.
import { unzipSync } from "fflate";
import { element } from "../../jupyter/element";
import { WORK } from "../protocol";
import type { HandInChoices, PublishChoices } from "../worker/chores";
import { backUp, canKeepFolder, chooseFolder, noteDownload } from "./copies";
import { chore, type Course } from "./course";
import { dialog, download, labelled, menu, pickFiles } from "./dialogs";
import { repair, restore, restoreFolder } from "./restore";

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
  await noteDownload(
    course,
    Object.entries(unzipSync(zip, { filter: ({ name }) => name.endsWith(".ipynb") })),
  );
  await dialog("Hand in", [
    "submission.zip is in your downloads. Upload it where your instructor collects the work.",
    ...said,
  ]);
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

export interface Action {
  label: string;
  explanation: string;
  run(course: Course): Promise<void>;
}

export const ACTIONS: Action[] = [
  {
    label: "Hand in",
    explanation: "Check your answers, and download the zip that your instructor grades",
    run: handIn,
  },
  { label: "Back up", explanation: "Download all your work as a zip", run: backUp },
  {
    label: "Keep a copy",
    explanation: "Choose a folder, and your work is copied to it as you go",
    run: chooseFolder,
  },
  {
    label: "Restore",
    explanation: "Add the work in a backup, a submission or a notebook to yours",
    run: restore,
  },
  {
    label: "Restore a folder",
    explanation: "Add the work in an unpacked backup or a kept copy to yours",
    run: restoreFolder,
  },
  { label: "Repair", explanation: "Put back the cells and the answers that you deleted", run: repair },
  {
    label: "Add a corpus",
    explanation: "Pick fra-eng.zip, a table with both languages, or a file for each",
    run: addCorpus,
  },
  { label: "Publish", explanation: "Download a web page that runs your own code and model", run: publish },
].filter(({ run }) => run !== chooseFolder || canKeepFolder);
