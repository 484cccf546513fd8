// Everything that follows from the sources' text alone, with no answer run. It is cheap, so a test
// derives it all again to see that nothing committed is stale.
import fs from "node:fs";
import { format, resolveConfig } from "prettier";
import {
  CATALOG_VERSION,
  lessons,
  loadExercise,
  type ExerciseEntry,
  type LessonEntry,
} from "../../lab/classroom/course/catalog";
import { HISTORY_VERSION, historyName, readHistory } from "../../lab/classroom/course/history";
import { CONTENTS } from "../../lab/classroom/notebook/contents-page";
import { readNotebook, type Notebook } from "../../lab/classroom/notebook/read";
import { makeNotebook } from "../../lab/classroom/notebook/write";
import { UserError } from "../../lab/shared/errors";
import { packagePath } from "../../lab/shared/node/paths";
import { readText } from "../../lab/shared/text";
import {
  answerPath,
  dependenciesOf,
  readAnswerModule,
  usedBy,
  type AnswerModule,
  type ExerciseName,
} from "./answer-module";
import { lessonCells } from "./cells";
import { extendHistory } from "./history";
import { parseLesson, sourcesIn, type Block, type LessonSource } from "./lesson-source";
import { setupCell } from "./setup-cell";
import { courseSignatures, GENERATED, topicSignatures } from "./signatures";

/** Text by its path in the package, written with `/`. */
export type Files = Map<string, string>;

export interface DerivedLesson {
  entry: LessonEntry;
  student: Notebook;
  /** Not yet executed. */
  answered: Notebook;
  files: Files;
}

export const lessonIds = (): string[] => [...sourcesIn("src").keys()].sort();
export const demoIds = (): string[] => [...sourcesIn("demos").keys()].sort();

function readSource(folder: "src" | "demos", id: string): LessonSource {
  const name = `${sourcesIn(folder).get(id)}.md`;
  return parseLesson(readText(packagePath(name)), name);
}

async function formatted(code: string): Promise<string> {
  return format(code, { ...(await resolveConfig(packagePath("package.json"))), parser: "typescript" });
}

/** Every module of solutions/src. */
export function allAnswers(): ExerciseName[] {
  const root = packagePath("solutions", "src");
  const topics = fs.readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const names = topics.flatMap(({ name: topic }) =>
    fs
      .readdirSync(`${root}/${topic}`)
      .filter((file) => /^[^.]+\.ts$/.test(file))
      .map((file) => ({ topic, id: file.slice(0, -3) })),
  );
  return names.sort((a, b) => (`${a.topic}/${a.id}` < `${b.topic}/${b.id}` ? -1 : 1));
}

function answerDefining(name: string): ExerciseName {
  const defines = new RegExp(`^export (async )?function ${name}\\b`, "m");
  const owner = allAnswers().find((answer) => defines.test(readText(answerPath(answer))));
  if (owner) return owner;
  throw new UserError(`No answer in solutions/src defines ${name}.`);
}

async function entryOf(name: ExerciseName, lesson: string, module?: AnswerModule): Promise<ExerciseEntry> {
  const { topic, id } = name;
  const file = `lab/exercises/${topic}/${id}.ts`;
  if (!fs.existsSync(packagePath(file)))
    throw new UserError(`${lesson} needs ${file}, with the probes of "${id}".`);
  const { title, points, forbidden = [], calls = [] } = await loadExercise(name);
  const needs = dependenciesOf(module ? usedBy(module) : calls.map(answerDefining)).map((need) => need.id);
  const kind = module ? "exercise" : "target";
  const functions = module?.functions ?? [];
  const given = functions.filter((it) => !module?.regions.some(({ owner }) => owner === it));
  return {
    id,
    kind,
    lesson,
    topic,
    title,
    points,
    functions,
    needs,
    forbidden,
    ...(given.length > 0 && { given }),
  };
}

/** Checks find exercises by id, and notebooks share functions by name, so both must be unique in the course. */
function refuseClashes(entry: LessonEntry): void {
  const all = [...lessons().filter(({ id }) => id !== entry.id && lessonIds().includes(id)), entry];
  const seen = new Map<string, string>();
  for (const { id: lesson, exercises, questions } of all) {
    const ids = [...exercises, ...questions].map(({ id }) => `The id "${id}"`);
    for (const name of [
      ...ids,
      ...exercises.flatMap(({ functions }) => functions.map((it) => `The function ${it}`)),
    ]) {
      if (seen.has(name))
        throw new UserError(`${name} occurs in ${seen.get(name)} and again in ${lesson}. Rename one.`);
      seen.set(name, lesson);
    }
  }
}

async function setupOf(blocks: Block[], modules: AnswerModule[], name: string): Promise<string> {
  const own = blocks.find((block): block is Block & { text: string } => block.kind === "setup");
  if (!own && modules.length > 0)
    throw new UserError(`${name} needs a "\`\`\`ts setup" cell before its first exercise.`);
  const library = [
    ...(blocks.some(({ kind }) => kind === "exercise" || kind === "target") ? ["check"] : []),
    ...(modules.length > 0 ? ["todo"] : []),
  ];
  return (await formatted(setupCell(own?.text ?? "", modules, library, name))).trim();
}

export async function deriveLesson(id: string): Promise<DerivedLesson> {
  if (!/^\d\d-[\w-]+$/.test(id))
    throw new UserError(`The lesson ${id}.md must be named like 04-attention.md.`);
  const { title, summary, minutes, isProject, isElective, blocks } = readSource("src", id);
  const entry: LessonEntry = {
    version: CATALOG_VERSION,
    id,
    number: parseInt(id),
    title,
    summary,
    minutes,
    isProject,
    isElective,
    exercises: [],
    questions: [],
    cells: [],
  };
  const modules: AnswerModule[] = [];
  for (const block of blocks) {
    if (block.kind === "exercise") modules.push(readAnswerModule(block));
    if (block.kind === "exercise") entry.exercises.push(await entryOf(block, id, modules.at(-1)));
    if (block.kind === "target") entry.exercises.push(await entryOf({ topic: "targets", id: block.id }, id));
    if (block.kind === "question")
      entry.questions.push({ id: block.id, lesson: id, points: block.points, prompt: block.prompt });
  }
  refuseClashes(entry);

  const setup = await setupOf(blocks, modules, id);
  const built = packagePath("solutions", `${id}.ipynb`);
  const earlier = fs.existsSync(built) ? readNotebook(built).cells : [];
  const notebook = (answered: boolean): Notebook =>
    makeNotebook(lessonCells(blocks, { answered, setup, exercises: entry.exercises }), id, earlier);
  const student = notebook(false);
  entry.cells = student.cells.map((cell) => cell.id as string);
  const files: Files = new Map([[`data/course/${id}.json`, `${JSON.stringify(entry, null, 1)}\n`]]);
  const answered = notebook(true);
  const history = readHistory(id);
  const cells = extendHistory(history, earlier, answered.cells);
  if (Object.keys({ ...history, ...cells }).length > 0)
    files.set(historyName(id), `${JSON.stringify({ version: HISTORY_VERSION, cells }, null, 1)}\n`);
  for (const topic of new Set(modules.map((module) => module.topic))) {
    const signatures = topicSignatures(modules.filter((module) => module.topic === topic));
    files.set(`lab/exercises/${topic}/signatures.ts`, await formatted(signatures));
  }
  return { entry, student, answered, files };
}

export async function deriveDemo(id: string): Promise<Notebook> {
  const { blocks } = readSource("demos", id);
  return makeNotebook(
    lessonCells(blocks, { answered: true, setup: await setupOf(blocks, [], id), exercises: [] }),
  );
}

/** Generated files whose lesson or demo is gone. */
export function orphans(): string[] {
  const known = [CONTENTS, ...lessonIds(), ...demoIds()];
  return ["data/course", "notebooks", "solutions", "solutions/demos"].flatMap((folder) =>
    fs
      .readdirSync(packagePath(folder))
      .filter((name) => /^\d+-.*\.(json|ipynb)$/.test(name) && !known.includes(name.split(".")[0]))
      .map((name) => `${folder}/${name}`),
  );
}

/** The lists that span the course. */
export async function deriveIndexes(): Promise<Files> {
  const exports = allAnswers().map(({ topic, id }) => `export * from "./${topic}/${id}";\n`);
  const topics = lessons().flatMap(({ exercises }) =>
    exercises.filter(({ kind }) => kind === "exercise").map(({ topic }) => topic),
  );
  return new Map([
    ["solutions/src/index.ts", `${GENERATED}\n${exports.join("")}`],
    ["lab/exercises/signatures.ts", await formatted(courseSignatures([...new Set(topics)]))],
  ]);
}
