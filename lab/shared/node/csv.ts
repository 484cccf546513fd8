// CSV and TSV as spreadsheets save them: read, and written back in the form that they came in.
import { type Options, parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { messageOf, UserError } from "../errors";
import { foldText, type ReadOptions } from "../text";
import { readBytes } from "./bytes";
import { encodeText, startDecoding } from "./encoding";

const MAX_TABLE_BYTES = 20e6;
const MAX_ROWS = 100_000;
const SEPARATORS = ["\t", ";", ",", "|"];
const LINE_ENDS = ["\r\n", "\n", "\r"];

/** How a table was saved. */
export interface TableFormat {
  encoding: string;
  bom: boolean;
  separator: string;
  lineEnd: string;
  /** Whether the file opens with Excel's `sep=;` line. */
  separatorLine: boolean;
}

export interface Table {
  /** What messages call the file. */
  name: string;
  /** Every row as it was saved, titles and empty rows included. Rows may differ in length. */
  rows: string[][];
  format: TableFormat;
}

/** For new files. The byte-order mark makes Excel read accents rightly. */
export const PLAIN_CSV: TableFormat = {
  encoding: "utf-8",
  bom: true,
  separator: ",",
  lineEnd: "\n",
  separatorLine: false,
};

/** csv-parse's options for what spreadsheets and people write. */
export const LENIENT_CSV = { record_delimiter: LINE_ENDS, relax_column_count: true, relax_quotes: true };

/** Whether a cell ran on into later rows. The lenient parser then leaves its opening mark unpaired. */
export function hasOpenQuote(cells: string[]): boolean {
  return cells.some((cell) => /^"[^"\r\n]*[\r\n]/.test(cell));
}

/** The separator that Excel's `sep=;` first line names. */
export function declaredSeparator(text: string): string | undefined {
  return /^"?sep=([^"\r\n])"?(?:[\r\n]|$)/i.exec(text)?.[1];
}

/** The separator that cuts most of the first rows into the same number of cells. On a tie, commas are text. */
export function guessSeparator(text: string): string {
  const lines = text
    .slice(0, 2 ** 16)
    .replace(/(?<=^|[\t;,|\r\n])"(?:[^"]|"")*(?:"|$)/g, "_")
    .split(/[\r\n]+/, 200);
  const agreement = SEPARATORS.map((separator) => {
    const rowsOfWidth = new Map<number, number>();
    for (const line of lines) {
      const width = line.split(separator).length;
      if (width > 1) rowsOfWidth.set(width, (rowsOfWidth.get(width) ?? 0) + 1);
    }
    return Math.max(0, ...rowsOfWidth.values());
  });
  return Math.max(...agreement) > 0 ? SEPARATORS[agreement.indexOf(Math.max(...agreement))] : ",";
}

/** A rightly quoted cell may itself begin with a quotation mark, and so look like one that ran on. */
function isWellQuoted(text: string, options: Options): boolean {
  try {
    parse(text, { ...options, relax_quotes: false });
    return true;
  } catch {
    return false;
  }
}

/** The table in a file's bytes. */
export function decodeTable(bytes: Buffer, name: string, { encoding }: ReadOptions = {}): Table {
  const decoding = startDecoding(name, encoding);
  const text = decoding.write(bytes, true);
  const declared = declaredSeparator(text);
  const separator = declared ?? guessSeparator(text);
  const lineEnd = /\r\n|\n|\r/.exec(text)?.[0] ?? "\n";
  const options = { ...LENIENT_CSV, delimiter: separator, from_line: declared ? 2 : 1, to: MAX_ROWS + 1 };
  let rows: string[][];
  try {
    rows = parse(text, options);
  } catch (error) {
    throw new UserError(`${name} is not valid CSV (${messageOf(error)}). Look for a " that is never closed.`);
  }
  if (rows.length > MAX_ROWS)
    throw new UserError(`${name} has more than the limit of 100,000 rows. Delete the empty or unused ones.`);
  const runaway = rows.findIndex(hasOpenQuote);
  if (runaway >= 0 && !isWellQuoted(text, options))
    throw new UserError(
      `${name}, row ${runaway + 1}: a quotation mark is never closed. Close it, or write it as "".`,
    );
  return {
    name,
    rows,
    format: { ...decoding.format(), separator, lineEnd, separatorLine: Boolean(declared) },
  };
}

/** Reads a CSV or TSV file of up to 20 MB. */
export function readTable(file: string, options: ReadOptions = {}): Table {
  return decodeTable(readBytes(file, options.maxBytes ?? MAX_TABLE_BYTES), file, options);
}

/** A table seen from its header. */
export interface Records {
  /** The header's index in `table.rows`. */
  headerRow: number;
  /** The header's cells, through `foldText`. */
  columns: string[];
  /** The later rows that aren't empty, trimmed, composed and as wide as the header. `row` indexes `table.rows`. */
  records: { row: number; cells: string[] }[];
}

/** Finds the first row that `isHeader` accepts, below any title. It is given the cells through `foldText`. */
export function findRecords(table: Table, isHeader: (columns: string[]) => boolean): Records | undefined {
  const headerRow = table.rows.findIndex((cells) => isHeader(cells.map(foldText)));
  if (headerRow < 0) return undefined;
  const columns = table.rows[headerRow].map(foldText);
  const records: Records["records"] = [];
  for (let row = headerRow + 1; row < table.rows.length; row++) {
    const cells = table.rows[row].map((cell) => unguard(cell).trim().normalize("NFC"));
    if (cells.length > columns.length && cells.slice(columns.findLastIndex(Boolean) + 1).some(Boolean)) {
      throw new UserError(
        `${table.name}, row ${row + 1}: ${cells.length} cells, but the header has ${columns.length}. ` +
          `Put double quotes around any cell that holds "${table.format.separator}".`,
      );
    }
    if (cells.some(Boolean)) records.push({ row, cells: columns.map((_, column) => cells[column] ?? "") });
  }
  return { headerRow, columns, records };
}

/** A cell's number, with a decimal point or comma; undefined if it is empty. `where` begins the message otherwise. */
export function parseNumber(cell: string, where: string): number | undefined {
  const text = foldText(cell).replace(/^'/, "");
  if (text === "") return undefined;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new UserError(
      `${where}: "${cell}" could mean ${text.replace(",", ".")} or ${text.replace(",", "")}. Write one of those.`,
    );
  }
  const value = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/.test(text)
    ? Number(text.replace(",", "."))
    : NaN;
  if (!Number.isFinite(value))
    throw new UserError(`${where}: "${cell.slice(0, 40)}" is not a number. Write it like 7 or 7.5.`);
  return value;
}

const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/;

/** Puts an apostrophe before text that a spreadsheet would run as a formula. */
function guard(text: string): string {
  return FORMULA.test(text) && !/^[+-]?[\d.,]*$/.test(text) ? `'${text}` : text;
}

function unguard(text: string): string {
  return text.startsWith("'") && FORMULA.test(text.slice(1)) ? text.slice(1) : text;
}

export type Cell = string | number | null | undefined;

/** The bytes of a new table, for `writeAtomic`. No cell can act as a formula. */
export function formatTable(rows: Cell[][], format: Partial<TableFormat> = {}): Buffer {
  return rewriteTable({ name: "", rows: [], format: { ...PLAIN_CSV, ...format } }, rows);
}

/**
 * The bytes of `rows`, an edited copy of `table.rows`, in the encoding, separator and line ends of the table.
 * Text that the table already held stays as it was, and other text can't act as a formula. Numbers get a
 * decimal comma if the table's own numbers have one, or if it has no decimals and is separated by semicolons.
 */
export function rewriteTable(table: Table, rows: Cell[][]): Buffer {
  const { encoding, bom, separator, lineEnd, separatorLine } = table.format;
  const original = new Set(table.rows.flat());
  const marks = [...original].flatMap((cell) => /^\s*-?\d+([.,])\d{1,2}\s*$/.exec(cell)?.[1] ?? []);
  const decimalMark = marks[0] ?? (separator === ";" ? "," : ".");
  const spell = (cell: Cell): string => {
    if (typeof cell === "number") return String(cell).replace(".", decimalMark);
    return original.has(cell ?? "") ? (cell ?? "") : guard(cell ?? "");
  };
  const options = { delimiter: separator, record_delimiter: lineEnd, quoted_match: /[\r\n]/ };
  const text = stringify(
    rows.map((cells) => cells.map(spell)),
    options,
  );
  return encodeText((separatorLine ? `sep=${separator}${lineEnd}` : "") + text, encoding, bom);
}
