// The home page on the site, where the last step of a lesson is to save a copy of the work.
import type { Ask, Overview } from "../../home/page/overview";
import { isFinished } from "../../home/page/lessons";
import { addHome } from "../../home/page/tab";
import type { Remote } from "../protocol";
import { isCopied } from "./copies";
import type { Course } from "./course";
import { type App, jupyter } from "./jupyter";

const CHECK = /\bcheck\(\\?["']([\w-]+)/g;
let offer: string | undefined;

function withdrawOffer(): void {
  if (offer) jupyter.Notification.dismiss(offer);
  offer = undefined;
}

function saveCopy(app: App): void {
  withdrawOffer();
  void app.commands.execute("mtlab:back-up");
}

/** Offers a download in the notebook, if `code` ran the last check of a lesson. */
export async function offerCopy(app: App, course: Course, code: string): Promise<void> {
  const checksIn = (text: string): string[] => [...text.matchAll(CHECK)].map(([, id]) => id);
  const lessons = Object.entries((await course.recall()).lessons?.texts ?? {});
  const ended = lessons.find(([, text]) => checksIn(code).includes(checksIn(text).at(-1) ?? ""));
  if (!ended) return;
  await course.work.saveOpen();
  if (await isCopied(course, app.shell.currentWidget?.context?.path ?? `notebooks/${ended[0]}`)) return;
  withdrawOffer();
  offer = jupyter.Notification.info(
    `Lesson ${parseInt(ended[0])} has one more step: save a copy of your work, since a browser may clear it.`,
    {
      autoClose: false,
      actions: [{ label: "Save a copy", displayType: "accent", callback: () => saveCopy(app) }],
    },
  );
}

export function addSiteHome(app: App, course: Course): Promise<void> {
  let worker: Remote | undefined;
  async function ask(name: string, argument: unknown): Promise<unknown> {
    const reply = await (worker ??= course.kit.start("home", "")).call<Partial<Overview> | undefined>(
      name,
      argument,
    );
    for (const lesson of reply?.lessons ?? [])
      if (lesson.place && isFinished(lesson)) lesson.lacksCopy = !(await isCopied(course, lesson.place.path));
    return reply;
  }
  return addHome(app, {
    ask: ask as Ask,
    toRestore: "Press Repair to get it back.",
    toHandIn: "Hand in, at the top, checks your answers and makes the zip for your instructor.",
    saveCopy: () => saveCopy(app),
  });
}
