// A worker that runs out of memory crashes the whole tab, and a page can't measure a worker's memory to stop it first.
// So the cells that are running are noted in the tab's session storage, which outlives a crash.

const KEY = "mtlab-running-cells";
const running = new Set<{ code: string }>();

/** Replaces the note, and gives the one before it. A browser may refuse all storage. */
function swapNote(cells: string[]): string[] {
  try {
    const before = JSON.parse(sessionStorage.getItem(KEY) ?? "[]") as string[];
    sessionStorage.setItem(KEY, JSON.stringify(cells));
    return before;
  } catch {
    return [];
  }
}

/** The code of the cells that were running when this tab last crashed. */
export const CRASHED_IN: string[] = swapNote([]);
addEventListener("pagehide", () => swapNote([])); // a reload is no crash

/** Gives a function to call when the cell has ended. */
export function noteRunningCell(code: string): () => void {
  const cell = { code };
  const update = (): void => void swapNote([...running].map((it) => it.code));
  running.add(cell);
  update();
  return () => {
    running.delete(cell);
    update();
  };
}
