// settings.json: what a grades folder is for, and what it was last graded with.
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UserError } from "../../shared/errors";
import { readFormat } from "../../shared/formats";
import { host } from "../../shared/host";
import { formatJson } from "../../shared/json";
import { writeAtomic } from "../../shared/node/write";
import { MATCHES_FILE } from "../roster/roster";

export const SETTINGS_VERSION = 2;

const settingsSchema = z.object({
  version: z.literal([1, SETTINGS_VERSION]),
  /** An absolute path, or null for the kit's defaults. */
  courseFile: z.string().nullable(),
  assignment: z.string().optional(),
  /** `MTLAB_SEED`, or the seed's file. */
  seedFrom: z.string(),
  /** A hash of each thing whose change makes every submission run again. */
  hashes: z.object({ seed: z.string(), course: z.string(), kit: z.string() }),
  /** By the path of a class's folder or zip, when a run last read all of it. */
  collected: z.record(z.string(), z.string()).optional(),
  /** Whether the instructor has said that the times which are not known can't be had. */
  noTimes: z.boolean().optional(),
  /** The header of the gradebook's column that was last filled, and the students whom that column excuses. */
  gradebookColumn: z.string().optional(),
  excused: z.array(z.string()).optional(),
  /** The folders of the quizzes that were made from it, seen from this one. */
  quizzes: z.array(z.string()).optional(),
});
export type LastSettings = z.infer<typeof settingsSchema>;

const fileIn = (out: string): string => path.join(out, "settings.json");

/** Undefined for a folder that has none. */
export function readSettings(out: string): LastSettings | undefined {
  const format = {
    version: SETTINGS_VERSION,
    schema: settingsSchema,
    maxBytes: 100_000,
    cure: "Delete it and grade again",
  };
  return fs.existsSync(fileIn(out)) ? readFormat(fileIn(out), format) : undefined;
}

/** Changes these settings, and keeps the others. */
export function writeSettings(out: string, changes: Partial<LastSettings>): void {
  writeAtomic(fileIn(out), formatJson({ ...readSettings(out), ...changes, version: SETTINGS_VERSION }));
}

/**
 * Where the course's roster lies. In a term that is beside the assignments' folders. If those are not named after
 * their assignments, what is beside them may be anything, so the first that was graded keeps it for the others.
 */
export function rosterFolder(out: string, assignment?: string): string {
  if (assignment === undefined) return out;
  const parent = path.join(out, "..");
  const hasRoster = (folder: string): boolean => fs.existsSync(path.join(folder, MATCHES_FILE));
  const isOfCourse = (folder: string): boolean =>
    readSettings(folder)?.assignment !== undefined &&
    readSettings(folder)?.courseFile === readSettings(out)?.courseFile;
  const beside = host.list(parent).map((name) => path.join(parent, name));
  const kept = [parent, out].find(hasRoster) ?? beside.filter(hasRoster).find(isOfCourse);
  return kept ?? (path.basename(path.resolve(out)) === assignment ? parent : out);
}

/** By assignment, the grades folders among `places` and directly in them. A shard's folder is none. */
export function assignmentFolders(places: string[], wanted?: string[]): Map<string, string> {
  const folders = new Map<string, string>();
  const candidates = places.flatMap((place) => [
    place,
    ...host.list(place).map((name) => path.join(place, name)),
  ]);
  for (const folder of new Set(candidates.map((candidate) => path.relative(".", candidate) || "."))) {
    const name = fs.existsSync(path.join(folder, "grades.csv"))
      ? readSettings(folder)?.assignment
      : undefined;
    if (name === undefined || wanted?.includes(name) === false) continue;
    const twin = folders.get(name);
    if (twin && ![twin, folder].some((one) => path.basename(one) === name))
      throw new UserError(`${twin} and ${folder} both hold the assignment "${name}". Move one elsewhere.`);
    // The folder of the assignment's own name comes before a copy, such as an assistant's.
    if (!twin || path.basename(folder) === name) folders.set(name, folder);
  }
  return folders;
}
