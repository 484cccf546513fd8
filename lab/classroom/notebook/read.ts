// Reads a notebook as people save and damage them. What can be mended is; the rest gets a message.
import { UserError } from "../../shared/errors";
import { refuseNewer } from "../../shared/formats";
import { host } from "../../shared/host";
import { isRecord } from "../../shared/json";
import { decodeText } from "../../shared/text";

/** The version of what we keep under `metadata.mtlab`. */
export const NOTEBOOK_VERSION = 1;
const MAX_NOTEBOOK_BYTES = 100 * 2 ** 20;
const MAX_NESTING = 200;
const MAX_JSON_VALUES = 3_000_000;
const MAX_CELLS = 5000;

export interface Cell {
  id?: string;
  cell_type: "code" | "markdown" | "raw";
  metadata: { nbgrader?: { grade_id?: string; [key: string]: unknown }; [key: string]: unknown };
  source: string;
  execution_count?: number | null;
  outputs?: unknown[];
  /** The pictures that were pasted into a text. */
  attachments?: object;
}

export interface Notebook {
  nbformat: number;
  nbformat_minor: number;
  metadata: {
    mtlab?: { version: number; lesson?: string; digest?: string; model?: string };
    [key: string]: unknown;
  };
  cells: Cell[];
}

type Json = Record<string, unknown>;

/** Calls `visit` with the index of each character that lies outside JSON's strings. */
function outsideStrings(text: string, visit: (index: number) => void): void {
  for (let i = 0; i < text.length; i++) {
    if (text[i] !== '"') visit(i);
    else for (i++; i < text.length && text[i] !== '"';) i += text[i] === "\\" ? 2 : 1;
  }
}

/** Refuses JSON that would take far more memory than its size suggests, before it is parsed. */
function checkShape(text: string, name: string): void {
  let depth = 0;
  let values = 0;
  outsideStrings(text, (i) => {
    const opens = text[i] === "[" || text[i] === "{";
    if (opens) depth++;
    if (text[i] === "]" || text[i] === "}") depth--;
    if (opens || text[i] === ",") values++;
    if (depth > MAX_NESTING)
      throw new UserError(`${name} is nested more than ${MAX_NESTING} deep. No notebook is.`);
    if (values > MAX_JSON_VALUES) {
      throw new UserError(`${name} holds more than 3 million values. Clear its outputs and save it again.`);
    }
  });
}

/** Python writes `NaN` and `Infinity` into outputs, and reads them back, although JSON has neither. */
function withoutPythonNumbers(text: string): string {
  const parts: string[] = [];
  let copied = 0;
  outsideStrings(text, (i) => {
    const word = ["NaN", "Infinity"].find((it) => text[i] === it[0] && text.startsWith(it, i));
    if (!word || parts.length > MAX_JSON_VALUES) return;
    parts.push(text.slice(copied, i));
    copied = i + word.length;
  });
  return [...parts, text.slice(copied)].join("0");
}

function whyNotJson(text: string): string {
  if (text.trim() === "") return "is empty. Save it again from Jupyter";
  if (/^(<{7}|>{7}) /m.test(text)) return "holds the markers of a git merge conflict. Resolve the conflict";
  if (/^\s*</.test(text)) return "is a web page, not a notebook. Download the .ipynb file itself";
  if (/^\s*\{/.test(text))
    return "is cut short or damaged. Save it again from Jupyter, or take an earlier copy";
  return "is not a notebook, whatever its name says. Save it from Jupyter as an .ipynb file";
}

function cellOf(raw: Json): Cell {
  const lines = [raw.source ?? raw.input].flat().filter((line) => typeof line === "string");
  const { nbgrader, ...metadata } = isRecord(raw.metadata) ? raw.metadata : ({} as Json);
  const cell: Cell = {
    ...(typeof raw.id === "string" && { id: raw.id }),
    cell_type: raw.cell_type === "code" || raw.cell_type === "markdown" ? raw.cell_type : "raw",
    metadata:
      isRecord(nbgrader) && typeof nbgrader.grade_id === "string" ? { ...metadata, nbgrader } : metadata,
    source: lines.join("").replace(/\r\n?/g, "\n"),
  };
  if (cell.cell_type !== "code")
    return isRecord(raw.attachments) ? { ...cell, attachments: raw.attachments } : cell;
  const execution_count = typeof raw.execution_count === "number" ? raw.execution_count : null;
  return { ...cell, execution_count, outputs: Array.isArray(raw.outputs) ? raw.outputs : [] };
}

/** `name` is for messages. Each cell's source comes back as one string. */
export function parseNotebook(bytes: Uint8Array, name: string): Notebook {
  if (bytes.length > MAX_NOTEBOOK_BYTES) {
    throw new UserError(`${name} is larger than the limit of 100 MB. Clear its outputs and save it again.`);
  }
  const text = decodeText(bytes, name);
  checkShape(text, name);
  let raw: unknown;
  try {
    raw = JSON.parse(/NaN|Infinity/.test(text) ? withoutPythonNumbers(text) : text);
  } catch {
    throw new UserError(`${name} ${whyNotJson(text)}.`);
  }
  if (!isRecord(raw) || !Array.isArray(raw.cells)) {
    const old = isRecord(raw) && "worksheets" in raw;
    throw new UserError(
      `${name} ${old ? "is in an old format" : "has no cells"}. Open it in Jupyter and save it.`,
    );
  }
  if (raw.cells.length > MAX_CELLS)
    throw new UserError(`${name} has more than the limit of ${MAX_CELLS} cells.`);
  const { mtlab, ...metadata } = isRecord(raw.metadata) ? raw.metadata : ({} as Json);
  if (Number(raw.nbformat) > 4)
    throw new UserError(`${name} is in a newer format of Jupyter's. Update mtlab.`);
  if (isRecord(mtlab)) refuseNewer(name, mtlab.version, NOTEBOOK_VERSION);
  return {
    nbformat: 4,
    nbformat_minor: typeof raw.nbformat_minor === "number" ? raw.nbformat_minor : 5,
    metadata: (isRecord(mtlab) ? { ...metadata, mtlab } : metadata) as Notebook["metadata"],
    cells: raw.cells.filter(isRecord).map(cellOf),
  };
}

export function readNotebook(file: string): Notebook {
  return parseNotebook(host.readBytes(file, MAX_NOTEBOOK_BYTES), file);
}

export function gradeIdOf(cell: Cell): string | undefined {
  return cell.metadata.nbgrader?.grade_id;
}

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
