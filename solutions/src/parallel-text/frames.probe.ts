// Carries rows into a danfo frame and back, for the probes of answers that work on frames.
import type { DataFrame } from "danfojs-node";

export type Row = Record<string, string | number>;

export interface FrameData {
  rows: Row[];
  index: (string | number)[];
}

function dataOf({ columns, values, index }: DataFrame): FrameData {
  const rows = (values as (string | number)[][]).map((row) =>
    Object.fromEntries(columns.map((name, i) => [name, row[i]])),
  );
  return { rows, index: [...index] };
}

/** What `answer` makes of a frame of these rows. */
export async function onFrame(
  rows: Row[],
  answer: (frame: DataFrame) => DataFrame | undefined,
): Promise<FrameData> {
  const danfo = await import("danfojs-node"); // it takes over a second to load
  const frame = new danfo.DataFrame(rows);
  const before = JSON.stringify(dataOf(frame));
  const result = answer(frame);
  if (JSON.stringify(dataOf(frame)) !== before) throw new Error("The frame that was given has been changed.");
  if (!result?.columns) throw new Error("The result is not a frame.");
  return dataOf(result);
}
