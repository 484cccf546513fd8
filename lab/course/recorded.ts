import fs from "node:fs";
import { UserError } from "../io/errors";
import { packagePath } from "../io/paths";

export const RECORDED_VERSION = 1;

export function recordedPath(lesson: string): string {
  return packagePath("data", "course", `${lesson}.recorded.json`);
}

/** A result recorded from the shipped model, for a lesson that shows what only a later one can compute. */
export function recorded<T = unknown>(lesson: string, name: string): T {
  const file = recordedPath(lesson);
  const { version, values } = fs.existsSync(file)
    ? JSON.parse(fs.readFileSync(file, "utf8"))
    : { version: 0, values: {} };
  if (version > RECORDED_VERSION) throw new UserError(`${file} was written by a newer mtlab. Update mtlab.`);
  if (Object.hasOwn(values, name)) return values[name];
  throw new UserError(
    `Nothing called "${name}" is recorded for ${lesson}. It has: ${Object.keys(values).join(", ") || "nothing"}.`,
  );
}
