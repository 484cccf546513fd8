// What bringing another copy of a student's work into this one would change, and what they must be asked first.
import { group } from "d3-array";
import { RUN_NAME_FILE, runNameIn } from "../../../classroom/answers/pack";
import type { Catalog } from "../../../classroom/course/catalog";
import { readHistory } from "../../../classroom/course/history";
import { type Notebook, parseNotebook } from "../../../classroom/notebook/read";
import { recognizeLesson } from "../../../classroom/notebook/recognize";
import { digestOf, formatNotebook, isUntouched } from "../../../classroom/notebook/write";
import { HISTORY_FILE } from "../../../classroom/practice/history-file";
import { OLD_CONTENTS, originalOf, ORIGINALS } from "../../../classroom/update/earlier-forms";
import { type Clash, joinWork, type Side, upToDate } from "../../../classroom/update/join-work";
import { describeChanges } from "../../../classroom/update/merge-lesson";
import { messageOf, UserError } from "../../../shared/errors";
import { NewerFormatError } from "../../../shared/formats";
import type { Files } from "./picked";

export interface Setting {
  catalog: Catalog;
  /** The lessons as they are handed out, by file name. */
  lessons: Record<string, string>;
  own: Files;
}

export interface Plan {
  /** What the student must settle. Until `choices` names its id, this side's work stays. */
  clashes: Clash[];
  /** `undefined` stands for a file that goes. */
  changes: Map<string, Uint8Array | undefined>;
  said: string[];
}

export type Choices = Record<string, Side>;

const NOTEBOOK = /^notebooks\/[^/]+\.ipynb$/;
const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** A notebook that can't be read gives the reason. */
function tryParse(bytes: Uint8Array, path: string): Notebook | UserError {
  try {
    return parseNotebook(bytes, path);
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

function readable(files: Files, path: string): Notebook | undefined {
  const parsed = files.has(path) ? tryParse(files.get(path) as Uint8Array, path) : undefined;
  return parsed instanceof UserError ? undefined : parsed;
}

/** Where a lesson's notebook belongs here, since either copy may have been renamed. A duplicate keeps its name. */
function homeOf(path: string, id: string, { own, catalog }: Setting, theirs: Files): string {
  const usual = `notebooks/${id}.ipynb`;
  if (path !== usual && (own.has(path) || theirs.has(usual))) return path;
  if (own.has(usual)) return usual;
  const renamed = [...own.keys()].find((it) => {
    const notebook = NOTEBOOK.test(it) && !theirs.has(it) && readable(own, it);
    return notebook && recognizeLesson(notebook, catalog)?.id === id;
  });
  return renamed ?? path;
}

/** Joins a notebook into its lesson's here, and gives the answers that it brought. Undefined if it is no lesson. */
function joinLesson(
  plan: Plan,
  setting: Setting,
  [path, notebook]: [string, Notebook],
  theirs: Files,
  choices: Choices,
): string[] | undefined {
  const { catalog, lessons, own } = setting;
  const id = recognizeLesson(notebook, catalog)?.id;
  if (!id || !lessons[`${id}.ipynb`]) return undefined;
  const lesson = parseNotebook(utf8(lessons[`${id}.ipynb`]), id);
  const history = readHistory(catalog, id);
  const home = homeOf(path, id, setting, theirs);
  const name = home.slice("notebooks/".length);
  const stored = plan.changes.get(home) ?? own.get(home);
  const parsed = stored && tryParse(stored, home);
  if (parsed instanceof NewerFormatError) throw parsed;
  const mine = parsed instanceof UserError ? undefined : parsed;
  if (mine && isUntouched({ ...notebook, metadata: lesson.metadata })) return [];

  const here = mine ? upToDate(mine, lesson, history, lesson).notebook : lesson;
  const there = upToDate(notebook, lesson, history, readable(theirs, originalOf(id)));
  const joined = joinWork(here, there, lesson, (clash) => {
    const key = `${home} ${clash.id}`;
    plan.clashes.push({ ...clash, id: key, name: `${name}: ${clash.name}` });
    return choices[key] ?? "here";
  });
  if (mine && joined.notebook === here) return [];
  plan.changes.set(home, utf8(formatNotebook(joined.notebook)));
  const { answers, otherCells, unmade } = joined;
  const others = otherCells > 0 ? `${otherCells} other cell${otherCells > 1 ? "s" : ""} of yours` : [];
  const brought = answers.concat(others).join(", ") || (mine ? "its outputs" : "the notebook");
  plan.said.push(`${name}: ${brought}.`, ...describeChanges(unmade));
  return answers;
}

function isSame(path: string, a: Uint8Array, b?: Uint8Array): boolean {
  if (a.length === b?.length && a.every((byte, i) => byte === b[i])) return true;
  if (!b || !path.endsWith(".ipynb")) return false;
  const [one, other] = [a, b].map((bytes) => tryParse(bytes, path));
  return "cells" in one && "cells" in other && digestOf(one.cells) === digestOf(other.cells);
}

/** A submission's model goes back to its run. One that a run here already has needs no place. */
function withModelInRun(theirs: Files, own: Files): Files {
  const model = [...theirs].filter(
    ([path]) => path.startsWith("model/") && path !== `model/${RUN_NAME_FILE}`,
  );
  const runs = new Set([...own.keys()].flatMap((path) => /^runs\/[^/]+\//.exec(path)?.[0] ?? []));
  const run =
    [...runs].find((it) => model.every(([path, bytes]) => isSame(path, bytes, own.get(it + path)))) ??
    `runs/${runNameIn(theirs.get(`model/${RUN_NAME_FILE}`)) ?? "handed-in"}/`;
  const others = [...theirs].filter(([path]) => !path.startsWith("model/"));
  return new Map([...others, ...model.map(([path, bytes]) => [run + path, bytes] as const)]);
}

/** A text itself, or else what tells two runs or two corpora apart. */
function describe(files: [string, Uint8Array][]): string {
  const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);
  if (files.length === 1 && !files[0][1].includes(0)) return textOf(files[0][1].subarray(0, 4000));
  const metrics = files.find(([path]) => path.endsWith("/metrics.jsonl"));
  const last = metrics
    ? [`Last measured: ${textOf(metrics[1]).trim().split("\n").at(-1)?.slice(0, 200)}`]
    : [];
  return [...last, ...files.map(([path, { length }]) => `${path} (${length} bytes)`)].join("\n");
}

/** A run or a corpus is taken or left whole, since a mixture of two would be neither. */
function joinFiles(plan: Plan, own: Files, theirs: Files, choices: Choices): void {
  const unitOf = ([path]: [string, Uint8Array]): string => /^(runs|data)\/[^/]+\//.exec(path)?.[0] ?? path;
  const ownUnits = group(own, unitOf);
  for (const [unit, files] of group(theirs, unitOf)) {
    const mine = ownUnits.get(unit) ?? [];
    const fresh = files.filter(([path, bytes]) => !isSame(path, bytes, own.get(path)));
    if (fresh.length === 0) continue;
    if (fresh.some(([path]) => own.get(path)?.length)) {
      if (fresh.every(([, { length }]) => length === 0) || unit.startsWith("backups/")) continue;
      plan.clashes.push({ id: unit, name: unit, texts: { here: describe(mine), there: describe(files) } });
      if (choices[unit] !== "there") continue;
      for (const [path] of mine) if (!theirs.has(path)) plan.changes.set(path, undefined);
    }
    for (const [path, bytes] of fresh) plan.changes.set(path, bytes);
    if (!unit.startsWith("backups/")) plan.said.push(unit);
  }
}

/** Brings in a backup or a submission, but for its practice. */
export function planRestore(setting: Setting, theirs: Files, choices: Choices = {}): Plan {
  const plan: Plan = { clashes: [], changes: new Map(), said: [] };
  const others: Files = new Map();
  const leftOut: string[] = [];
  for (const [path, bytes] of withModelInRun(theirs, setting.own)) {
    if (path === HISTORY_FILE || path.startsWith(ORIGINALS)) continue;
    const notebook = NOTEBOOK.test(path) ? tryParse(bytes, path) : undefined;
    if (notebook instanceof UserError) leftOut.push(`Left out: ${messageOf(notebook)}`);
    else if (path === `notebooks/${OLD_CONTENTS}.ipynb`) others.set(`backups/${OLD_CONTENTS}.ipynb`, bytes);
    else if (!notebook || !joinLesson(plan, setting, [path, notebook], theirs, choices))
      others.set(path, bytes);
  }
  joinFiles(plan, setting.own, others, choices);
  plan.said.push(...leftOut);
  return plan;
}

/** Brings back the answers that are blank in the notebooks, each from the latest copy in `backups/` that has it. */
export function planRecovery(setting: Setting): Plan {
  let plan: Plan = { clashes: [], changes: new Map(), said: [] };
  const copies = [...setting.own.keys()].filter((path) => /^backups\/.*\.ipynb$/.test(path));
  for (const copy of copies.sort().reverse()) {
    const notebook = readable(setting.own, copy);
    const tried: Plan = { clashes: [], changes: new Map(plan.changes), said: [...plan.said] };
    const path = copy.replace(/.*\//, "notebooks/");
    if (notebook && joinLesson(tried, setting, [path, notebook], new Map(), {})?.length)
      plan = { ...tried, clashes: [] };
  }
  return plan;
}
