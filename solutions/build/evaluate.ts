// Runs answers of solutions/src, and variants of them, in this process and as a notebook would.
import fs from "node:fs";
import * as library from "../../lab";
import type { ExtraCases } from "../../lab/classroom/diagnosis/hidden-cases";
import { localSubject, type Subject } from "../../lab/classroom/diagnosis/observe";
import { convertCell } from "../../lab/classroom/cells/convert";
import { createScope } from "../../lab/classroom/cells/execute";
import type { Functions } from "../../lab/exercises/probe/exercise";
import { todo } from "../../lab/exercises/todo";
import { UserError } from "../../lab/shared/errors";
import { notebookRequire, packagePath } from "../../lab/shared/node/paths";
import { tf } from "../../lab/tensor";
import {
  importedAnswer,
  readAnswerModule,
  replaceRegions,
  usedBy,
  type AnswerModule,
  type ExerciseName,
} from "./answer-module";
import { lessonPath } from "./lesson-source";
import type { Variant, Variants } from "./variants";

const MAX_TURNS = 1e6;

let turns = 0;

function endEndlessLoops(): void {
  if (++turns > MAX_TURNS) throw new Error("A loop does not end.");
}

/** Runs `source` in the place of a module, with the reference answers behind its imports. */
async function evaluate(module: AnswerModule, source: string, onTurn?: () => void): Promise<Functions> {
  const imported = new Map<string, Functions>();
  const cell = convertCell(source);
  for (const { from } of cell.imports.filter((it) => it.from.startsWith("."))) {
    imported.set(from, await reference(importedAnswer(module.topic, from)));
  }
  const load = (id: string): unknown => (id === "mtlab" ? library : notebookRequire(packagePath())(id));
  const scope = createScope({ require: (id) => imported.get(id) ?? load(id), onTurn });
  scope.set("tf", tf);
  scope.set("todo", todo);
  await scope.run(cell, `${module.topic}/${module.id}.ts`);
  return Object.fromEntries(cell.defines.map((name) => [name, scope.get(name) as Functions[string]]));
}

const references = new Map<string, Promise<Functions>>();

/** What one reference answer defines. */
function reference(name: ExerciseName): Promise<Functions> {
  if (!references.has(name.id)) {
    const module = readAnswerModule(name);
    references.set(name.id, evaluate(module, module.source));
  }
  return references.get(name.id) as Promise<Functions>;
}

/** The functions of these reference answers, and of those that they import. */
export async function referenceFunctions(names: ExerciseName[]): Promise<Functions> {
  const functions: Functions = {};
  for (const name of names) {
    Object.assign(functions, await referenceFunctions(usedBy(readAnswerModule(name))), await reference(name));
  }
  return functions;
}

/** An exercise answered by `source`, which may loop for ever, with the reference everywhere else. */
export async function subjectOfSource(module: AnswerModule, source: string): Promise<Subject> {
  turns = 0;
  const own = await evaluate(module, source, endEndlessLoops);
  const subject = localSubject({ ...(await referenceFunctions(usedBy(module))), ...own });
  return (request) => {
    turns = 0;
    return subject(request);
  };
}

/** The source of a variant. */
export function variantSource(
  module: AnswerModule,
  { id, edits = [], bodies = {}, add = "" }: Variant,
): string {
  const where = `solutions/src/${module.topic}/${module.id}.mistakes.ts, "${id}"`;
  const unknown = Object.keys(bodies).find((name) => !module.regions.some(({ owner }) => owner === name));
  if (unknown) throw new UserError(`${where}: the answer has no solution region in a function ${unknown}.`);
  let source = replaceRegions(module, ({ owner }) =>
    owner && Object.hasOwn(bodies, owner) ? `${bodies[owner]}\n` : undefined,
  );
  for (const [from, to] of edits) {
    const characters = [...from.replace(/\s/g, "")].map((character) =>
      character.replace(/[$()*+.?[\\\]^{|}]/, "\\$&"),
    );
    const pattern = new RegExp(characters.join("\\s*"), "g");
    const count = source.match(pattern)?.length ?? 0;
    if (count !== 1)
      throw new UserError(
        `${where}: ${JSON.stringify(from)} occurs ${count} times in the answer, and must occur once.`,
      );
    source = source.replace(pattern, () => to);
  }
  const [problem] = convertCell(`${source}\n${add}`).diagnostics;
  if (problem) throw new UserError(`${where}: syntax error on line ${problem.line}: ${problem.message}`);
  return `${source}\n${add}`;
}

async function optionalModule<T>(file: string): Promise<T | undefined> {
  const relative = `../../${file}`;
  return fs.existsSync(packagePath(`${file}.ts`)) ? import(/* @vite-ignore */ relative) : undefined;
}

export async function variantsOf({ topic, id }: ExerciseName): Promise<Variants> {
  return (
    (await optionalModule<{ variants: Variants }>(`solutions/src/${topic}/${id}.mistakes`))?.variants ?? {
      wrong: [],
      right: [],
    }
  );
}

export async function extraCasesOf({ id }: ExerciseName): Promise<ExtraCases | undefined> {
  return (await optionalModule<{ cases: ExtraCases }>(`tests/hidden/cases/${id}`))?.cases;
}

/** A lesson's `record` function, if it shows recorded results. */
export async function recorderOf(lesson: string): Promise<(() => Promise<object>) | undefined> {
  return (await optionalModule<{ record(): Promise<object> }>(`${lessonPath(lesson)}.record`))?.record;
}
