import { sha256 } from "../../shared/hash";
import type { Catalog, ExerciseEntry } from "../course/catalog";

/** A line of the student's code, by its number in its cell. */
export interface Line {
  line: number;
  text: string;
  /** What tells whose cell it is, if that may be another exercise's: the cell's label, and the names that it declares. */
  home?: string[];
}

type Checked = { id: string; catalog: Catalog };

/** The exercise whose answer holds the line, unless that is the one being checked. */
export function otherOwner({ home = [] }: Line, { id, catalog }: Checked): ExerciseEntry | undefined {
  const owners = catalog.exercises.filter((it) =>
    [it.id, ...it.functions].some((name) => home.includes(name)),
  );
  return owners.some((it) => it.id === id) ? undefined : owners[0];
}

/** `line 7 of your cell`, or of which answer in which notebook. */
export function placeOf(line: Line, checked: Checked): string {
  const owner = otherOwner(line, checked);
  return `line ${line.line} of ${owner ? `the answer to \`${owner.id}\` in ${owner.lesson}.ipynb` : "your cell"}`;
}

export const codeOf = ({ text }: Line): string => `\`${text.trim().replaceAll("`", "ˋ").slice(0, 200)}\``;

/** The sentence of `details` that quotes a line. */
export const lineDetail = (line: Line): string => `Line ${line.line}: ${codeOf(line)}`;

/** Whether a sentence of `details` quotes this line, in whatever words. */
export const quotes = (detail: string, line: Line): boolean => detail.endsWith(`: ${codeOf(line)}`);

/** What a check found. */
export interface Verdict {
  id: string;
  /** `blocked`: an earlier exercise is the cause. `error`: the answer threw. */
  status: "passed" | "failed" | "error" | "not-written" | "blocked";
  /** One or two sentences. Names in backticks are code. */
  message: string;
  /** The known mistake that the answer clearly matches. `message` then ends with its sentence. */
  mistake?: string;
  /** The earlier exercise that is unfinished or wrong. */
  cause?: string;
  /** Further sentences: the smallest case that fails, the worst element, the line that threw. */
  details: string[];
  /** The lines that `details` quotes. There are two at most. */
  lines?: Line[];
  /** Whether the answer was stopped because it did not end. */
  isEndless?: boolean;
  /** That case's input, the answer's result and the expected one, as text. Public cases only. */
  example?: { input: string; result?: string; expected?: string };
}

/** Hashes of what two failures may share: what they gave or threw, to three digits, and the line that help found. */
export function symptomsOf({ message, details, example, lines = [] }: Verdict, helped: Verdict): string[] {
  const said = [message, ...details.filter((it) => !lines.some((line) => quotes(it, line))), example?.result];
  const behaviour = said.join().replace(/\d+\.\d+/g, (number) => Number(number).toPrecision(3));
  const line = helped.lines?.[0]?.text.replace(/\/\/.*|\s/g, "");
  return [behaviour, line ?? []].flat().map((it) => sha256(it, 8));
}
