// Stops a cell's code that goes on too long, and says which loop keeps it going.
import { atEveryTurn, explainError } from "./execute";

/** How long the turns are listened to, once the time is up. */
const SECONDS_OF_LISTENING = 0.25;

/** Its stack is that of the loop. */
export class StillRunning extends Error {
  override name = "StillRunning";
}

/**
 * Gives a function to call at each turn. It listens for a moment, and then throws one of the errors that it made.
 * Of the loops that still take turns, the outermost is the one that doesn't end: those around it wait for it,
 * and those inside it are started again and again.
 */
export function findingEndlessLoop(makeError: () => Error): () => void {
  let outermost: { error: Error; depth: number; line: number } | undefined;
  let heardSince: number | undefined;
  return () => {
    const [now, error] = [performance.now(), makeError()];
    const { frames } = explainError(error);
    const [depth, line] = [frames.length, frames[0]?.line ?? 0];
    if (!outermost || (depth - outermost.depth || line - outermost.line) < 0)
      outermost = { error, depth, line };
    if (now - (heardSince ??= now) > 1000 * SECONDS_OF_LISTENING) throw outermost.error;
  };
}

export async function stoppingAfter<Value>(seconds: number, work: () => Value): Promise<Awaited<Value>> {
  const start = performance.now();
  const listen = findingEndlessLoop(() => new StillRunning("It was still running."));
  const before = atEveryTurn(() => void (performance.now() - start >= 1000 * seconds && listen()));
  try {
    return await work();
  } finally {
    atEveryTurn(before);
  }
}
