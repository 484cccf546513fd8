// A run's record: `metrics.jsonl`, and the two views of it, TensorBoard's events and `report.html`.
import { host } from "../../shared/host";
import { readLines } from "../../shared/text";
import type { TrainOptions } from "../../translation/train/options";
import type { Metrics } from "./metrics";

export interface History {
  records: Metrics[];
  add(record: Metrics): void;
  /** Writes the views anew. */
  publish(): Promise<void>;
}

function parseLine(line: string): Metrics[] {
  try {
    return [JSON.parse(line)];
  } catch {
    return []; // a killed run may leave half a line
  }
}

/** What a run's folder has recorded so far. */
export function readMetrics(folder: string): Metrics[] {
  const file = host.path.join(folder, "metrics.jsonl");
  return (host.kindOf(file) ? readLines(file) : []).flatMap(parseLine).filter(Boolean);
}

/** A running TensorBoard keeps its file open, so it sees what is appended, and never a file that replaces it. */
function extendEvents(folder: string, events: Uint8Array, began: number): void {
  const [name = `events.out.tfevents.${began}.mtlab`] = host
    .list(folder)
    .filter((it) => it.endsWith(".mtlab"));
  const file = host.path.join(folder, name);
  const old = host.kindOf(file) ? host.readBytes(file) : undefined;
  if (old?.every((byte, i) => byte === events[i])) host.append(file, events.subarray(old.length));
  else host.write(file, events);
}

/** Opens the record as it was at `step`: whatever a killed run wrote after its last checkpoint goes. */
export function openHistory(options: TrainOptions, step: number): History {
  const inRun = (...parts: string[]): string => host.path.join(options.outputDir, ...parts);
  const file = inRun("metrics.jsonl");
  const toLine = (record: Metrics): string => `${JSON.stringify(record)}\n`;
  const records = readMetrics(options.outputDir).filter((record) => record.step <= step);
  host.write(file, records.map(toLine).join(""));
  return {
    records,
    add(record) {
      records.push(record);
      host.append(file, toLine(record));
    },
    async publish() {
      const [{ eventFile }, { reportPage }] = await Promise.all([
        import("./tensorboard"),
        import("./report-page"),
      ]);
      if (records.length > 0) extendEvents(inRun("tensorboard"), eventFile(records), records[0].time);
      host.write(inRun("report.html"), reportPage(records, options));
    },
  };
}
