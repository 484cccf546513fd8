// The forms that a lesson's code cells have had as they were handed out. `mtlab build` adds to them.
import type { Catalog } from "./catalog";

export const HISTORY_VERSION = 1;

/** By the id of each cell that has changed, its forms, with the present one last. One that was added begins with "". */
export type History = Record<string, string[]>;

export const historyName = (lesson: string): string => `data/course/${lesson}.history.json`;

/** Empty for a lesson whose code was never corrected. */
export function readHistory(catalog: Catalog, lesson: string): History {
  return catalog.file<{ cells: History }>(historyName(lesson), HISTORY_VERSION)?.cells ?? {};
}
