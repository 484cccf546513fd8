// A run's record: `metrics.jsonl`, and the two views of it, TensorBoard's events and `report.html`.
import fs from "node:fs";
import path from "node:path";
import { readLines } from "../io/text";
import { writeAtomic } from "../io/write";
import type { TrainOptions } from "./options";
import type { Validation } from "./validate";

/** One line of `metrics.jsonl`: the mean of the steps since the last line, or a validation. */
export interface Metrics extends Partial<Validation> {
  version: 1;
  step: number;
  epoch: number;
  /** Spent on training so far. */
  seconds: number;
  /** Milliseconds since 1970. */
  time: number;
  loss?: number;
  learningRate?: number;
  gradientNorm?: number;
  tokensPerSecond?: number;
}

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

/** Opens the record as it was at `step`: whatever a killed run wrote after its last checkpoint goes. */
export function openHistory(options: TrainOptions, step: number): History {
  const inRun = (...parts: string[]): string => path.join(options.outputDir, ...parts);
  const file = inRun("metrics.jsonl");
  const toLine = (record: Metrics): string => `${JSON.stringify(record)}\n`;
  const records = (fs.existsSync(file) ? readLines(file) : [])
    .flatMap(parseLine)
    .filter((record) => record?.step <= step);
  writeAtomic(file, records.map(toLine).join(""));
  return {
    records,
    add(record) {
      records.push(record);
      fs.appendFileSync(file, toLine(record));
    },
    async publish() {
      const [{ eventFile }, { reportPage }] = await Promise.all([
        import("./tensorboard"),
        import("./report"),
      ]);
      writeAtomic(inRun("tensorboard", "events.out.tfevents.0.mtlab"), eventFile(records));
      writeAtomic(inRun("report.html"), reportPage(records, options));
    },
  };
}
