// What a grade depends on. A record is kept for as long as none of it changes.
import { createHash, type Hash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../../shared/hash";
import { packagePath } from "../../shared/node/paths";
import { catalogOf, type Course, gradesModel } from "../course/course-file";
import { projectPairs } from "../course/hidden-sentences";
import { graderFile } from "../course/modules";

const KIT = ["dist/lab", "dist/tests/hidden", "tests/hidden/sentences", "data/model"];

/** A short hash of any JSON. */
export function digest(value: unknown): string {
  return sha256(JSON.stringify(value), 24);
}

function addFolder(hash: Hash, folder: string): void {
  for (const name of fs.existsSync(folder) ? fs.readdirSync(folder).sort() : []) {
    const file = path.join(folder, name);
    if (name.startsWith(".") || /\.(d\.ts|md)$/.test(name)) continue;
    if (fs.statSync(file).isDirectory()) addFolder(hash, file);
    else hash.update(name).update(fs.readFileSync(file));
  }
}

/** Covers the kit's code and data and, if there is a course, its lessons as they were built. */
export function kitHash(course?: Course): string {
  const kit = createHash("sha256");
  for (const folder of KIT) addFolder(kit, packagePath(folder));
  if (course) addFolder(kit, path.join(course.folder, "data", "course"));
  const secrets = course && catalogOf(course).lessons.map(({ id }) => graderFile(catalogOf(course), id));
  return digest([kit.digest("hex"), secrets]);
}

/** Covers what changes a record. Deadlines, groups and weights are applied to records afterwards. */
export function courseHash(course: Course): string {
  const { lessons, unlocked, points, partialCredit, mistakePoints, targets, runInOrder } = course;
  const model = { ...course.model, sentences: gradesModel(course) && projectPairs(course) };
  return digest([lessons, unlocked, points, partialCredit, mistakePoints, targets, model, runInOrder]);
}

export const setupHash = (course: Course, seed: string): string =>
  digest([kitHash(course), seed, courseHash(course)]);

/** The set-up comes first, so that records which were graded alike can be told by it. */
export const fingerprintOf = (setup: string, work: string): string => `${setup}-${work}`;

export const setupOf = (fingerprint: string): string => fingerprint.split("-")[0];
