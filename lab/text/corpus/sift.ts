// Filters a corpus and splits it. The split needs all pairs before it can place one, so there are two passes,
// and between them the text waits in a spool: the passes hold only a few numbers for each pair.
import { UserError } from "../../shared/errors";
import type { Input } from "../../shared/host";
import { startProgress } from "../../shared/progress";
import { streamLines } from "../../shared/text";
import { type FilterOptions, oneLine, startFilter } from "./filter";
import { type Pair, type Part, PARTS } from "./pairs";
import { type Languages, MAX_PAIRS, type OpenCorpus, tooManyPairs } from "./rows";
import { type Groups, type SplitOptions, splitBySize, startGroups } from "./split";

const EXAMPLE_LINES = 5;

export interface Dropped {
  reason: string;
  count: number;
  /** The first few places in the input. */
  lines: number[];
}

export interface CorpusReport extends Languages {
  layout: string;
  /** Rows that aren't empty. Each is counted once more, in `pairs` or in `dropped`. */
  read: number;
  firstPair?: Pair;
  pairs: Record<Part, number>;
  dropped: Dropped[];
}

function noteDropped(report: CorpusReport, reason: string, line?: number): void {
  let entry = report.dropped.find((other) => other.reason === reason);
  if (!entry) report.dropped.push((entry = { reason, count: 0, lines: [] }));
  entry.count++;
  if (line !== undefined && entry.lines.length < EXAMPLE_LINES) entry.lines.push(line);
}

/** A line for each reason. */
export function describeDropped(dropped: Dropped[]): string[] {
  return dropped.map(({ reason, count, lines }) => {
    const places = `line${count > 1 ? "s" : ""} ${lines.join(", ")}${count > lines.length ? ", …" : ""}`;
    return `${count.toLocaleString("en").padStart(11)}  ${reason}${lines.length > 0 ? ` (${places})` : ""}`;
  });
}

/** The first pass: writes the pairs that are kept to `spool`, one on a line, and groups them. `given` has the parts of the first. */
async function filterRows(
  name: string,
  corpus: OpenCorpus,
  spool: (text: string) => void,
  report: CorpusReport,
  options: FilterOptions,
): Promise<{ groups: Groups; given: Part[] }> {
  const groups = startGroups();
  const whyDrop = startFilter(options);
  const progress = startProgress("Reading pairs");
  const given: Part[] = [];
  let text = "";
  let unreadable = 0;
  try {
    for await (const row of corpus.rows) {
      if (++report.read % 1000 === 0) progress.update(report.read);
      if ("problem" in row) {
        noteDropped(report, row.problem, row.line);
        unreadable++;
        continue;
      }
      const pair = { source: oneLine(row.source), target: oneLine(row.target) };
      // A published test set stays whole, so that scores on it can be compared.
      const reason = row.part && pair.source && pair.target ? undefined : whyDrop(pair);
      if (reason) {
        noteDropped(report, reason, row.line);
        continue;
      }
      if (groups.count() === MAX_PAIRS) throw tooManyPairs(name);
      report.firstPair ??= pair;
      groups.add(pair);
      if (row.part) given.push(row.part);
      text += `${pair.source}\t${pair.target}\n`;
      if (text.length > 2 ** 16) {
        spool(text);
        text = "";
      }
    }
    spool(text);
    progress.update(report.read);
  } finally {
    progress.stop();
  }
  // When most rows don't fit, the file was misunderstood, and the few that do fit are accidents.
  if (groups.count() === 0 || unreadable > report.read / 2) {
    const summary = `Only ${groups.count()} of the ${report.read} rows of ${name} are usable, read as ${corpus.layout}.`;
    throw new UserError(
      [summary, ...describeDropped(report.dropped), "Check the file and the options."].join("\n"),
    );
  }
  return { groups, given };
}

/** The second pass: `files` are the source's and the target's of each part in turn. */
export async function writeParts(
  spooled: Input,
  parts: (Part | undefined)[],
  files: { write(text: string): void }[],
): Promise<void> {
  let number = 0;
  for await (const lines of streamLines(spooled, {
    compose: false,
  })) {
    const texts = files.map(() => "");
    for (const line of lines) {
      const part = parts[number++];
      if (part)
        line
          .split("\t")
          .forEach((sentence, side) => (texts[2 * PARTS.indexOf(part) + side] += `${sentence}\n`));
    }
    files.forEach((file, i) => file.write(texts[i]));
  }
}

/** The source's and the target's file of each part in turn. */
export function partFiles({ sourceLang, targetLang }: Languages): string[] {
  return PARTS.flatMap((part) => [`${part}.${sourceLang}`, `${part}.${targetLang}`]);
}

/** Writes the pairs that are kept to `spool`, and gives the part of each. */
export async function siftCorpus(
  name: string,
  corpus: OpenCorpus,
  spool: (text: string) => void,
  options: FilterOptions & SplitOptions,
): Promise<{ report: CorpusReport; parts: (Part | undefined)[] }> {
  const { sourceLang, targetLang, layout } = corpus;
  const report: CorpusReport = {
    sourceLang,
    targetLang,
    layout,
    read: 0,
    pairs: { train: 0, valid: 0, test: 0 },
    dropped: [],
  };
  const { groups, given } = await filterRows(name, corpus, spool, report, options);
  const { parts, leftOut } = splitBySize(groups, options, given);
  for (const part of parts) if (part) report.pairs[part]++;
  if (leftOut.heldOut > 0)
    report.dropped.push({
      reason: "would leak a sentence of valid or test",
      count: leftOut.heldOut,
      lines: [],
    });
  if (leftOut.subset > 0)
    report.dropped.push({ reason: "not in the subset", count: leftOut.subset, lines: [] });
  return { report, parts };
}
