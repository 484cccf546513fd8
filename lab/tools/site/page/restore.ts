// Restore and Repair. A worker plans what would change, the student settles what only they can, and then it is stored.
import { HISTORY_FILE } from "../../../classroom/practice/history-file";
import { backupFolder } from "../../../classroom/update/earlier-forms";
import type { Clash, Side } from "../../../classroom/update/join-work";
import { messageOf } from "../../../shared/errors";
import { element } from "../../jupyter/element";
import { type Changes, WORK } from "../protocol";
import { readPicked } from "../restore/picked";
import type { Choices, Plan } from "../restore/plan";
import { chore, type Course } from "./course";
import { dialog, pickFiles } from "./dialogs";

const SIDES: Record<Side, string> = {
  here: "Keep what is here",
  there: "Take the backup's",
  both: "Join the two, which changed different lines",
};

/** Undefined if the student cancels. */
async function settle(clashes: Clash[]): Promise<Choices | undefined> {
  const choices: Choices = {};
  const questions = clashes.map(({ id, name, texts }) => {
    const options = (Object.entries(texts) as [Side, string][]).map(([side, text]) => {
      const onchange = (): unknown => (choices[id] = side);
      const radio = element("input", { type: "radio", name: id, checked: side === "here", onchange });
      const others = [texts.here, texts.there].map((it) => new Set(it.split("\n")));
      const lines = text.split("\n").map((line) => {
        return element(others.every((it) => it.has(line)) ? "span" : "mark", {}, `${line}\n`);
      });
      return element("label", {}, radio, SIDES[side], element("pre", {}, ...lines));
    });
    return element("fieldset", {}, element("legend", {}, name), ...options);
  });
  const why = "This browser and the backup both have work here. What you replace is kept in backups/.";
  const isAccepted = dialog("Which do you want?", [why, ...questions], "Restore");
  setTimeout(() => {
    for (const pre of document.querySelectorAll<HTMLElement>(".mtlab-dialog pre"))
      pre.scrollTop = (pre.querySelector("mark")?.offsetTop ?? 0) - 30;
  }, 100);
  return (await isAccepted) ? choices : undefined;
}

/** Stores a plan's changes, once the files that they replace are safe. Gives what to say about those. */
async function carryOut({ work }: Course, { changes }: Plan): Promise<string[]> {
  const own = await work.read();
  const folder = backupFolder();
  const replaced: Changes = new Map();
  for (const path of changes.keys())
    if (own.has(`${WORK}/${path}`)) replaced.set(`${WORK}/${folder}/${path}`, own.get(`${WORK}/${path}`));
  await work.store(replaced);
  if (!work.isStored())
    throw new Error("There is no room to keep the files that would be replaced, so nothing was changed.");
  await work.store(new Map([...changes].map(([path, bytes]) => [`${WORK}/${path}`, bytes])));
  return replaced.size > 0 ? [`Your files as they were are in ${folder}/.`] : [];
}

async function restoreFrom(course: Course, picker: Partial<HTMLInputElement>): Promise<void> {
  const picked = await pickFiles(picker);
  if (picked.length === 0) return;
  course.showBusy("Comparing the backup with your work here…");
  const theirs = await readPicked(picked.map((file) => [file.webkitRelativePath || file.name, file]));
  const lessons = await course.kit.notebooks();
  let plan = await chore<Plan>(course, "restorePlan", { lessons, theirs });
  const { length } = plan.clashes;
  if (length > 0) {
    const choices = await settle(plan.clashes);
    if (!choices) return;
    plan = await chore<Plan>(course, "restorePlan", { lessons, theirs, choices });
  }
  const said = [...plan.said, ...(await carryOut(course, plan))];
  if (theirs.has(HISTORY_FILE))
    said.push(
      await chore(course, "mergePractice", theirs.get(HISTORY_FILE)).then(
        () => "The backup's practice was added to yours.",
        (error: unknown) => `The backup's practice was left out: ${messageOf(error)}`,
      ),
    );
  const unchanged =
    length > 0 ? "Your files are as they were." : "The backup has no answer that you lack here.";
  await dialog("Restore", [plan.changes.size > 0 ? "This was restored:" : unchanged, ...said]);
}

export const restore = (course: Course): Promise<void> =>
  restoreFrom(course, { accept: ".zip,.ipynb", multiple: true });

export const restoreFolder = (course: Course): Promise<void> =>
  restoreFrom(course, { webkitdirectory: true });

export async function repair(course: Course): Promise<void> {
  const lessons = await course.kit.notebooks();
  const said: string[] = [];
  const plan = await chore<Plan>(course, "recoveryPlan", lessons);
  const offer = ["Copies in backups/ have answers that your notebooks lack:", ...plan.said];
  if (plan.changes.size > 0 && (await dialog("Repair", offer, "Bring them back")))
    said.push("This is back:", ...plan.said, ...(await carryOut(course, plan)));
  said.push(...(await chore<string[]>(course, "mergeLessons", { now: lessons, before: lessons })));
  await dialog("Repair", said.length > 0 ? said : ["No cell is missing from your notebooks."]);
}
