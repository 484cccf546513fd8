// Stops a cell's code that goes on too long, and says which loop keeps it going.
import { atEveryTurn, explainError } from "./execute";

/** How long the turns are listened to, once the time is up. */
const SECONDS_OF_LISTENING = 0.25;

/** Its stack is that of the loop. */
export class StillRunning extends Error {
  override name = "StillRunning";
}

/**
 * Of the loops that still take turns, the outermost is the one that doesn't end: those around it wait for it,
 * and those inside it are started again and again.
 */
export async function stoppingAfter<Value>(seconds: number, work: () => Value): Promise<Awaited<Value>> {
  const start = performance.now();
  let outermost: { error: StillRunning; depth: number; line: number } | undefined;
  let heardSince: number | undefined;
  const before = atEveryTurn(() => {
    const now = performance.now();
    if (now - start < 1000 * seconds) return;
    const error = new StillRunning("It was still running.");
    const { frames } = explainError(error);
    const [depth, line] = [frames.length, frames[0]?.line ?? 0];
    if (!outermost || (depth - outermost.depth || line - outermost.line) < 0)
      outermost = { error, depth, line };
    if (now - (heardSince ??= now) > 1000 * SECONDS_OF_LISTENING) throw outermost.error;
  });
  try {
    return await work();
  } finally {
    atEveryTurn(before);
  }
}
