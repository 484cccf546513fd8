// Reads a submission's notebooks. One that is damaged, however badly, costs only its own lesson.
import { runInNewContext } from "node:vm";
import { messageOf, UserError } from "../../shared/errors";
import { findAnswers, type Found, type NamedNotebook } from "../answers/find";
import type { Catalog } from "../course/catalog";
import { parseNotebook, type Notebook } from "../notebook/read";
import { recognizeLesson } from "../notebook/recognize";
import { type Entry, readEntry } from "./entries";
import { uploadRank } from "./lms";
import { LIMITS, MEGABYTE } from "./open-submission";

const MAX_SOURCE_CHARACTERS = 1_000_000;
const MAX_PARSING_SECONDS = 60;

async function readWithoutOutputs(entry: Entry): Promise<Notebook> {
  const notebook = parseNotebook(await readEntry(entry), entry.name);
  for (const cell of notebook.cells) if (cell.outputs) cell.outputs = [];
  const code = notebook.cells.filter((cell) => cell.cell_type === "code");
  if (code.reduce((sum, { source }) => sum + source.length, 0) <= MAX_SOURCE_CHARACTERS) return notebook;
  throw new UserError(`${entry.name} holds more than a million characters of code.`);
}

/** Some short texts keep a parser busy for hours. A script's timeout ends whatever the script calls. */
function inTime<Value>(work: () => Value): Value {
  return runInNewContext("work()", { work }, { timeout: MAX_PARSING_SECONDS * 1000 });
}

/** Most of a commit's files are those of the commit before it, and are read once. */
const recognized = new WeakMap<Entry, Promise<NamedNotebook & { lesson?: string }>>();
const searched = new WeakMap<NamedNotebook, { copies: NamedNotebook[]; found: Found }>();

function recognize(entry: Entry, catalog: Catalog): Promise<NamedNotebook & { lesson?: string }> {
  const read =
    recognized.get(entry) ??
    readWithoutOutputs(entry).then((notebook) => ({
      name: entry.name,
      notebook,
      lesson: inTime(() => recognizeLesson(notebook, catalog))?.id,
    }));
  recognized.set(entry, read);
  return read;
}

function answersIn(copies: NamedNotebook[], catalog: Catalog): Found {
  const last = searched.get(copies[0]);
  if (last?.copies.length === copies.length && last.copies.every((copy, i) => copy === copies[i]))
    return last.found;
  const found = inTime(() => findAnswers(copies, catalog));
  searched.set(copies[0], { copies, found });
  return found;
}

export async function lessonOf(entry: Entry, catalog: Catalog): Promise<string | undefined> {
  if (entry.danger || entry.bytes > LIMITS.notebookMegabytes * MEGABYTE) return undefined;
  return (await recognize(entry, catalog).catch(() => undefined))?.lesson;
}

/** A whole copy of the course may hold answers that the student was given. */
function withoutGivenAnswers(entries: Entry[]): Entry[] {
  const copies = entries.flatMap(({ name }) => /^(.*\/|)notebooks\/[^/]+$/.exec(name)?.[1] ?? []);
  const given = copies.flatMap((copy) =>
    ["solutions/", "supplied/", "tests/", "backups/"].map((folder) => copy + folder),
  );
  return entries.filter(({ name }) => !given.some((folder) => name.startsWith(folder)));
}

const unreadable = (name: string, error: unknown): string =>
  error instanceof UserError ? error.message : `${name} can't be read: ${messageOf(error)}`;

/** The answers to the `wanted` lessons, with a note for whatever was unusual. Other lessons are only listed. */
export async function readAnswers(entries: Entry[], wanted: string[], catalog: Catalog): Promise<Found> {
  const all: Found = { answers: new Map(), written: new Map(), lessons: new Map(), notes: [] };
  const byLesson = new Map<string, NamedNotebook[]>();
  for (const entry of withoutGivenAnswers(entries)) {
    try {
      const copy = await recognize(entry, catalog);
      const { lesson } = copy;
      if (lesson && wanted.includes(lesson)) byLesson.set(lesson, [...(byLesson.get(lesson) ?? []), copy]);
      else if (lesson) all.lessons.set(lesson, copy);
    } catch (error) {
      all.notes.push(unreadable(entry.name, error));
    }
  }
  for (const [lesson, copies] of byLesson) {
    const latest = Math.max(...copies.map(({ name }) => uploadRank(name)));
    const candidates = copies.filter(({ name }) => uploadRank(name) === latest);
    if (candidates.length < copies.length)
      all.notes.push(`Several uploads hold lesson ${lesson}. The latest was used.`);
    try {
      const { answers, written, lessons, notes } = answersIn(candidates, catalog);
      answers.forEach((answer, id) => all.answers.set(id, answer));
      written.forEach((text, id) => all.written.set(id, text));
      lessons.forEach((notebook, id) => all.lessons.set(id, notebook));
      all.notes.push(...notes);
    } catch (error) {
      all.notes.push(unreadable(candidates[0].name, error));
    }
  }
  return all;
}
