// What a lesson's cells call to reach the student's own code: this notebook's, and that of earlier ones.
import type { Functions } from "../probe/exercise";
import type { Answers } from "./signatures";
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { noteOrigin } from "../../runs/threads/slot-origins";
import type { Slots } from "../../translation/model/slots";
import type { Translator } from "../../runs/translator";
import { catalogAround } from "../course/catalog";
import { currentNotebook, type RunningNotebook } from "../cells/current";
import { lessonFolder } from "./folder";
import { lateBound } from "./link";
import type { SavedAnswers } from "./saved-answers";

export function runningNotebook(caller: string): RunningNotebook {
  const notebook = currentNotebook();
  if (notebook) return notebook;
  throw new UserError(
    `${caller} works in a notebook with the kernel "TypeScript (mtlab)". In a terminal, run npx mtlab check.`,
  );
}

/** A demo lies one folder below the lessons. */
export const folderOf = ({ folder }: RunningNotebook): string =>
  lessonFolder(catalogAround(folder), folder, host.path.join(folder, ".."));

const savedFor = new WeakMap<RunningNotebook, SavedAnswers>();

/** The answers saved beside a notebook, as they are on disk now. */
export async function savedBeside(notebook: RunningNotebook, lessonIds: string[]): Promise<SavedAnswers> {
  const { savedAnswers } = await import("./saved-answers");
  const saved = savedFor.get(notebook) ?? savedAnswers(catalogAround(notebook.folder), folderOf(notebook));
  savedFor.set(notebook, saved);
  for (const problem of await saved.refresh(lessonIds)) console.error(problem);
  return saved;
}

/** The slots that were handed out. One that a notebook keeps under its own name must not be looked up in itself. */
const handedOut = new WeakSet<object>();

function definedIn({ scope }: RunningNotebook, name: string): Functions[string] | undefined {
  const value = scope.get(name);
  return typeof value === "function" && !handedOut.has(value) ? (value as Functions[string]) : undefined;
}

/** Looks a name up in the running notebook, and then among the saved answers. */
export function notebookFunctions(
  notebook: RunningNotebook,
  saved: (name: string) => Functions[string] | undefined,
): Functions {
  return new Proxy({}, { get: (_, name: string) => definedIn(notebook, name) ?? saved(name) });
}

/**
 * Your saved answers from earlier lessons: `const { attention } = await earlierAnswers(4);`
 * After changing one, save its notebook and run this again.
 */
export async function earlierAnswers(...lessonNumbers: number[]): Promise<Answers> {
  const notebook = runningNotebook("earlierAnswers");
  const wanted = catalogAround(notebook.folder).lessons.filter(({ number }) =>
    lessonNumbers.includes(number),
  );
  const unknown = lessonNumbers.find((number) => !wanted.some((lesson) => lesson.number === number));
  if (unknown !== undefined) throw new UserError(`The course has no lesson ${unknown}.`);
  const saved = await savedBeside(
    notebook,
    wanted.map(({ id }) => id),
  );
  for (const { id, exercises } of wanted) {
    const open = exercises.filter(({ functions }) => functions.some((name) => saved.unfinished.has(name)));
    if (open.length > 0)
      console.log(
        `Not finished, or not saved, in ${saved.files.get(id)}: ${open.map((it) => it.id).join(", ")}.`,
      );
    for (const exercise of exercises) {
      const problem = saved.answers.get(exercise.id)?.problem;
      if (problem) console.log(`Can't be run, in ${saved.files.get(id)}: ${exercise.id}. ${problem}`);
    }
  }
  const names = wanted.flatMap(({ exercises }) => exercises.flatMap(({ functions }) => functions));
  return Object.fromEntries(
    names.map((name) => [name, lateBound(saved.functions, name)]),
  ) as unknown as Answers;
}

/** The model, the loss and the searches as you wrote them: in this notebook, or else saved in the others. */
export async function yourSlots(): Promise<Slots> {
  const notebook = runningNotebook("yourSlots");
  const { lessonsBehind, ALL_SLOT_NAMES, slotsOf } = await import("./saved-answers");
  const behind = lessonsBehind(catalogAround(notebook.folder), ALL_SLOT_NAMES);
  const saved = await savedBeside(notebook, behind);
  const slots = slotsOf(notebookFunctions(notebook, (name) => saved.functions[name]));
  for (const slot of Object.values(slots)) handedOut.add(slot);
  // Another thread reads what is saved, so it would miss a function that this notebook defines.
  noteOrigin(slots, async () => {
    await savedBeside(notebook, behind);
    return Object.keys(slots).some((name) => definedIn(notebook, name))
      ? undefined
      : host.path.resolve(folderOf(notebook));
  });
  return slots;
}

/** Translates and scores with your own code, on the shipped model or on the one in `modelDir`. */
export async function yourTranslator(modelDir?: string): Promise<Translator> {
  const { loadTranslator } = await import("../../runs/translator");
  return loadTranslator({ slots: await yourSlots(), modelDir });
}
