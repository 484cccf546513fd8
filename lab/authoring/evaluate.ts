// Runs answers of solutions/src, and variants of them, in this process and as a notebook would.
import { convertCell } from "../classroom/cells/convert";
import { createScope } from "../classroom/cells/execute";
import type { Sources } from "../classroom/course/sources";
import { localSubject, type Subject } from "../classroom/diagnosis/observe";
import type { Functions } from "../classroom/probe/exercise";
import { loadModule } from "../classroom/probe/load";
import { todo } from "../classroom/probe/todo";
import { UserError } from "../shared/errors";
import { host } from "../shared/host";
import { tf } from "../tensor";
import * as toolkit from "../toolkit";
import {
  type AnswerModule,
  dependenciesOf,
  type ExerciseName,
  importedAnswer,
  replaceRegions,
  usedBy,
} from "./answer-module";
import { compileIfThere, compileWithImports } from "./compile";
import type { Variant, Variants } from "./variants";

const MAX_TURNS = 1e6;

let turns = 0;

function endEndlessLoops(): void {
  if (++turns > MAX_TURNS) throw new Error("A loop does not end.");
}

/** The functions of these reference answers, and of those that they import. */
export async function referenceFunctions(sources: Sources, answers: ExerciseName[]): Promise<Functions> {
  const names = dependenciesOf(sources, answers).map(({ topic, id }) => `${topic}/${id}`);
  const modules = compileWithImports(sources, names);
  const functions: Functions = {};
  for (const name of names) Object.assign(functions, await loadModule({ modules, name }));
  return functions;
}

/** An exercise answered by `source`, which may loop for ever, with the reference everywhere else. */
export async function subjectOfSource(
  sources: Sources,
  module: AnswerModule,
  source: string,
): Promise<Subject> {
  const cell = convertCell(source);
  const imported = cell.imports.flatMap(({ from }) =>
    from.startsWith(".") ? importedAnswer(module.topic, from) : [],
  );
  const reference = await referenceFunctions(sources, [...usedBy(module), ...imported]);
  const scope = createScope({
    require: (id) =>
      id.startsWith(".") ? reference : id === "mtlab" ? toolkit : host.require(id, sources.folder),
    onTurn: endEndlessLoops,
  });
  scope.set("tf", tf);
  scope.set("todo", todo);
  scope.set("console", { ...console, log() {} });
  turns = 0;
  await scope.run(cell, `${module.topic}/${module.id}.ts`);
  const own = Object.fromEntries(cell.defines.map((name) => [name, scope.get(name) as Functions[string]]));
  const subject = localSubject({ ...reference, ...own });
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

export async function variantsOf(sources: Sources, { topic, id }: ExerciseName): Promise<Variants> {
  const name = `${topic}/${id}.mistakes`;
  const modules = compileIfThere(sources, [name]);
  const file = name in modules ? await loadModule<{ variants?: Variants }>({ modules, name }) : undefined;
  if (file && !file.variants) throw new UserError(`solutions/src/${name}.ts must export \`variants\`.`);
  return { wrong: [], right: [], ...file?.variants };
}
