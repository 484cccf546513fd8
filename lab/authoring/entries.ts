// A course's catalogue, from its lessons' sources and what their probes say of themselves.
import { CATALOG_VERSION, type StoredLesson } from "../classroom/course/catalog";
import type { Sources } from "../classroom/course/sources";
import { loadExercise } from "../classroom/probe/load";
import { messageOf, UserError } from "../shared/errors";
import {
  allAnswers,
  type AnswerModule,
  asCell,
  dependenciesOf,
  stubSource,
  type ExerciseName,
  readAnswerModule,
  usedBy,
} from "./answer-module";
import { compileProbes } from "./compile";
import type { Lesson } from "./lessons";
import { signaturesOf } from "./signatures";

type Entry = StoredLesson["exercises"][number];

function answerDefining(sources: Sources, name: string): ExerciseName {
  const defines = new RegExp(`^export (async )?function ${name}\\b`, "m");
  const owner = allAnswers(sources).find(({ topic, id }) =>
    defines.test(sources.read(`${topic}/${id}.ts`) ?? ""),
  );
  if (owner) return owner;
  throw new UserError(`No answer in solutions/src defines ${name}.`);
}

/** A target has no `module`. */
async function exerciseEntry(
  sources: Sources,
  { topic, id }: ExerciseName,
  lesson: string,
  module?: AnswerModule,
): Promise<Entry> {
  const name = `${topic}/${id}.probe`;
  const exercise = await loadExercise({ modules: compileProbes(sources, [name]), name }).catch(
    (error: unknown) => {
      throw new UserError(`solutions/src/${name}.ts can't be loaded: ${messageOf(error)}`);
    },
  );
  if (!exercise?.title || !(exercise.points >= 0) || !exercise.probes?.length)
    throw new UserError(
      `solutions/src/${name}.ts must export \`exercise\`, with a title, points and at least one probe.`,
    );
  const { title, points, forbidden = [], calls = [] } = exercise;
  const used = module ? usedBy(module) : calls.map((called) => answerDefining(sources, called));
  const needs = dependenciesOf(sources, used).map((need) => need.id);
  const functions = module?.functions ?? [];
  const given = functions.filter((it) => !module?.regions.some(({ owner }) => owner === it));
  const kind = module ? "exercise" : "target";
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
    stub: module && asCell(stubSource(module)),
  };
}

/** Its cells are filled in once its notebook is made. */
export async function lessonEntry(sources: Sources, lesson: Lesson): Promise<StoredLesson> {
  const { id, topic, title, summary, minutes, isProject, isElective, after, isOwn, blocks } = lesson;
  const modules: AnswerModule[] = [];
  const exercises: Entry[] = [];
  for (const block of blocks) {
    if (block.kind === "exercise") modules.push(readAnswerModule(sources, block));
    if (block.kind === "exercise") exercises.push(await exerciseEntry(sources, block, id, modules.at(-1)));
    if (block.kind === "target") exercises.push(await exerciseEntry(sources, { topic, id: block.id }, id));
  }
  const questions = blocks.flatMap((it) =>
    it.kind === "question" ? { id: it.id, lesson: id, points: it.points, prompt: it.prompt } : [],
  );
  const about = { id, number: parseInt(id), title, summary, minutes, isProject, isElective, after, isOwn };
  return {
    version: CATALOG_VERSION,
    ...about,
    exercises,
    questions,
    cells: [],
    signatures: signaturesOf(modules),
  };
}

/** Course files name lessons by number, checks find exercises by id, and notebooks share functions by name. */
function uniqueNames({ number, exercises, questions }: StoredLesson): string[] {
  return [
    `The number ${number}`,
    ...[...exercises, ...questions].map(({ id }) => `The id "${id}"`),
    ...exercises.flatMap(({ functions }) => functions.map((it) => `The function ${it}`)),
  ];
}

/** The lessons that can stand together. One that `mayGiveWay` is left out if it clashes with another. */
export function withoutClashes(
  all: StoredLesson[],
  mayGiveWay: (lesson: StoredLesson) => boolean,
  notes: string[],
): StoredLesson[] {
  const seen = new Map<string, string>();
  const leftOut = all
    .toSorted((a, b) => Number(mayGiveWay(a)) - Number(mayGiveWay(b)))
    .filter((lesson) =>
      uniqueNames(lesson).some((name) => {
        const clash = seen.has(name) && `${name} occurs in ${seen.get(name)} and again in ${lesson.id}.`;
        if (!clash) seen.set(name, lesson.id);
        else if (mayGiveWay(lesson)) notes.push(`${clash} That elective of the kit's is left out.`);
        else throw new UserError(`${clash} Change yours.`);
        return clash;
      }),
    );
  return all.filter((it) => !leftOut.includes(it));
}

export function checkOrder(lessons: StoredLesson[]): void {
  const earlier = new Set<string>();
  for (const { id, needs } of lessons.flatMap(({ exercises }) => exercises)) {
    const missing = needs.find((need) => !earlier.has(need));
    if (missing)
      throw new UserError(`The exercise "${id}" rests on "${missing}", which must come before it.`);
    earlier.add(id);
  }
}
