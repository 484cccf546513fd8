import type { Notebook } from "./read";

/**
 * Whether the notebook was saved after one run from the top: its code cells' counts rise, and none was
 * skipped. The run may have stopped before the end, as it does at an unfinished exercise.
 */
export function ranInOrder({ cells }: Notebook): boolean {
  const code = cells.filter((cell) => cell.cell_type === "code" && cell.source.trim() !== "");
  const counts = code.map((cell) => cell.execution_count ?? 0);
  const run = counts.slice(0, counts.findLastIndex((count) => count > 0) + 1);
  return run.length > 0 && run.every((count, i) => count > (run[i - 1] ?? 0));
}
