// The forms that a lesson's code cells have had as they were handed out. `npm run generate` adds to them.
import { z } from "zod";
import { readFormat } from "../../shared/formats";
import { host } from "../../shared/host";

export const HISTORY_VERSION = 1;

/** By the id of each cell that has changed, its forms, with the present one last. One that was added begins with "". */
export type History = Record<string, string[]>;

export const historyName = (lesson: string): string => `data/course/${lesson}.history.json`;

/** Empty for a lesson whose code was never corrected. */
export function readHistory(lesson: string): History {
  const file = host.packagePath(historyName(lesson));
  if (!host.kindOf(file)) return {};
  const schema = z.object({ cells: z.record(z.string(), z.array(z.string()).min(2)) });
  const cure = "Take it from git or from the release again";
  return readFormat(file, { version: HISTORY_VERSION, schema, maxBytes: 10e6, cure }).cells;
}
