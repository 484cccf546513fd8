// What a build gets by running code: the checks' numbers and the recorded values. Each carries a digest of what it came
// from, and is taken from the last build, or from the kit, for as long as that is the same.
import fs from "node:fs";
import type { ExerciseEntry, LessonEntry } from "../classroom/course/catalog";
import { type GraderFile, graderName } from "../classroom/course/modules";
import { RECORDED_VERSION, recordedName } from "../classroom/course/recorded";
import type { Sources } from "../classroom/course/sources";
import { type ChecksFile, checksName, CHECKS_VERSION } from "../classroom/diagnosis/stored";
import { loadModule } from "../classroom/probe/load";
import { digest, kitHash } from "../classroom/records/setup-hash";
import { messageOf, UserError } from "../shared/errors";
import { sha256 } from "../shared/hash";
import { host } from "../shared/host";
import { readJson } from "../shared/json";
import { readText } from "../shared/text";
import { checkOf, roundedJson } from "./checks";
import { compileIfThere, compileWithImports } from "./compile";
import { builtBefore } from "./derive";

let model: string | undefined;
let kit: string | undefined;

export const modelDigest = (): string =>
  (model ??= sha256(fs.readFileSync(host.packagePath("data", "model", "model.safetensors")), 16));

export function readBuilt<T>(folder: string, name: string): T | undefined {
  const file = host.path.join(folder, name);
  return (
    host.kindOf(file) && (readJson(file, 50e6, "Restore it from git, or delete it and build again") as T)
  );
}

export function exerciseDigest(sources: Sources, entry: ExerciseEntry): string {
  const answers = [...entry.needs.map(entry.catalog.exercise), entry].map(({ topic, id }) =>
    sources.read(`${topic}/${id}.ts`),
  );
  const others = ["probe", "mistakes", "hidden"].map((kind) => `${entry.topic}/${entry.id}.${kind}`);
  return digest([answers, compileIfThere(sources, others), modelDigest()]);
}

/** An author's code may throw anything, so the message says whose it was. */
export function whileBuilding<T>(what: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    throw new UserError(`${what}: ${messageOf(error)}`, { cause: error });
  });
}

export interface Checks {
  /** Of data/course/NN-name.checks.json, with a line for each exercise. */
  text: string;
  proved: GraderFile["proved"];
  /** The exercises whose numbers are new, and must be proved. */
  fresh: ExerciseEntry[];
}

export async function checksOf(
  sources: Sources,
  { id, exercises }: LessonEntry,
  isForced: boolean,
): Promise<Checks> {
  const stored = [host.packagePath(), sources.folder].map((folder) => ({
    folder,
    proved: readBuilt<GraderFile>(folder, graderName(id))?.proved,
    checks: readBuilt<ChecksFile>(folder, checksName(id)),
  }));
  const checks: Omit<Checks, "text"> = { proved: {}, fresh: [] };
  const lines: string[] = [];
  for (const entry of exercises) {
    const plain = exerciseDigest(sources, entry);
    // Another kit may draw or compute otherwise, so a course's own numbers hold for one kit.
    const digestIn = (folder: string): string =>
      folder === host.packagePath() ? plain : digest([plain, (kit ??= kitHash())]);
    const same = stored.find(({ folder, proved }) => !isForced && proved?.[entry.id] === digestIn(folder));
    const known = same?.checks?.version === CHECKS_VERSION ? same.checks.exercises[entry.id] : undefined;
    if (!known) checks.fresh.push(entry);
    checks.proved[entry.id] = digestIn(sources.folder);
    const check = known ?? (await whileBuilding(entry.id, checkOf(sources, entry)));
    lines.push(`${JSON.stringify(entry.id)}: ${JSON.stringify(check)}`);
  }
  return { ...checks, text: `{"version": ${CHECKS_VERSION}, "exercises": {\n${lines.join(",\n")}\n}}\n` };
}

/** The text of data/course/NN-name.recorded.json, for a lesson that has a file NN-name.record.ts. */
export async function recordedOf(
  sources: Sources,
  topic: string,
  id: string,
  isForced: boolean,
): Promise<string | undefined> {
  const name = `${topic}/${id}.record`;
  const source = sources.read(`${name}.ts`);
  if (source === undefined) return undefined;
  const made = { version: RECORDED_VERSION, model: modelDigest(), recorder: sha256(source, 16) };
  const texts = isForced ? [] : builtBefore(sources, recordedName(id)).map((file) => readText(file));
  const known = texts.find((text) => text.startsWith(JSON.stringify(made).slice(0, -1)));
  if (known) return known;
  const { record } = await loadModule<{ record(): Promise<object> }>({
    modules: compileWithImports(sources, [name]),
    name,
  });
  return `${roundedJson({ ...made, values: await record() }, 4)}\n`;
}
