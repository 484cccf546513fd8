import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { currentNotebook } from "../cells/current";
import { catalogAround, openCatalog } from "./catalog";

export const RECORDED_VERSION = 1;

export const recordedName = (lesson: string): string => `data/course/${lesson}.recorded.json`;

/** A result recorded from the shipped model, for a lesson that shows what only a later one can compute. */
export function recorded<T = unknown>(lesson: string, name: string): T {
  const notebook = currentNotebook();
  const catalog = notebook ? catalogAround(notebook.folder) : openCatalog(host.packagePath());
  const file = catalog.file<{ values: Record<string, T> }>(recordedName(lesson), RECORDED_VERSION);
  const values = file?.values ?? {};
  if (Object.hasOwn(values, name)) return values[name];
  throw new UserError(
    `Nothing called "${name}" is recorded for ${lesson}. It has: ${Object.keys(values).join(", ") || "nothing"}.`,
  );
}
