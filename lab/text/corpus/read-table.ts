// A corpus as TSV or CSV, streamed. A row that doesn't fit the others is reported, since its cells may have shifted.
import { CsvError, parse } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import { pipeline, Readable } from "node:stream";
import { UsageError, UserError } from "../../shared/errors";
import { declaredSeparator, guessSeparator, hasOpenQuote, LENIENT_CSV } from "../../shared/node/csv";
import { foldText, MAX_LINE_CHARACTERS } from "../../shared/text";
import {
  chooseLanguages,
  headerNames,
  isLanguageCode,
  type Languages,
  type OpenCorpus,
  type Row,
  sideNamedBy,
} from "./rows";

/** The header is looked for, and the usual width is measured, in this many rows. */
const FIRST_ROWS = 50;

export interface TableOptions extends Partial<Languages> {
  /** In `tsv` a quotation mark is text. In `csv` it encloses a cell, whatever the separator. */
  format?: string;
  /** The source's and the target's column: names in the header, or numbers from 1. */
  columns?: string[];
}

interface Cells {
  line: number;
  cells: string[];
}

/** Spreadsheets quote the cells of a TSV file and corpus tools don't. A spreadsheet's quotes all pair up. */
function hasQuotedCells(sample: string): boolean {
  try {
    return sample.includes('"') && parseAll(sample, { delimiter: "\t", relax_column_count: true }).length > 0;
  } catch {
    return false;
  }
}

async function* splitOnTabs(chunks: AsyncIterable<string[]>): AsyncGenerator<Cells> {
  let line = 1;
  for await (const lines of chunks) for (const text of lines) yield { line: line++, cells: text.split("\t") };
}

async function* parseQuoted(
  name: string,
  chunks: AsyncIterable<string[]>,
  separator: string,
): AsyncGenerator<Cells> {
  async function* text(): AsyncGenerator<string> {
    for await (const lines of chunks) yield `${lines.join("\n")}\n`;
  }
  const parser = parse({ ...LENIENT_CSV, delimiter: separator, max_record_size: 4 * MAX_LINE_CHARACTERS });
  let line = 1;
  try {
    for await (const cells of pipeline(Readable.from(text()), parser, () => {}) as AsyncIterable<string[]>) {
      yield { line, cells };
      line += cells.join("").split("\n").length;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cure =
      separator === "\t"
        ? "If quotation marks are plain text here, add --format tsv"
        : 'Close it, or write it as ""';
    throw new UserError(
      `${name}, row ${parser.info.records + 1}: a quotation mark is never closed. ${cure}.`,
    );
  }
}

const isLabel = (cell: string): boolean => cell.trim().split(/\s+/).length <= 3 && !/[.!?]\s*$/.test(cell);

/** Spreadsheets pad rows with empty cells. */
function filledWidth(cells: string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

function commonest(values: number[]): number {
  const count = (value: number): number => values.filter((other) => other === value).length;
  return values.toSorted((a, b) => count(b) - count(a) || a - b)[0] ?? 0;
}

const firstFullRow = (rows: Cells[]): Cells | undefined =>
  rows.find(({ cells }) => cells.filter((cell) => cell.trim()).length >= 2);

/** A first row of short labels, of which one names each language among other words, such as `French sentence`. */
function labelledColumns(
  first: Cells[],
  languages: Languages,
): { header: Cells; columns: number[] } | undefined {
  const header = firstFullRow(first);
  if (!header) return undefined;
  const sides = header.cells.map((cell) => (isLabel(cell) ? sideNamedBy(cell.trim(), languages) : undefined));
  const columns = [0, 1].map((side) => sides.indexOf(side));
  return columns.every((column, side) => column >= 0 && column === sides.lastIndexOf(side))
    ? { header, columns }
    : undefined;
}

/** The header, if there is one, and the indexes of the source's and the target's column. */
function findColumns(
  name: string,
  first: Cells[],
  languages: Languages,
  wanted?: string[],
): { header?: Cells; columns: number[] } {
  const numbered = wanted?.every((column) => /^[1-9]\d*$/.test(column))
    ? wanted.map((column) => Number(column) - 1)
    : undefined;
  const names = (wanted && !numbered ? wanted.map((column) => [column]) : headerNames(languages)).map(
    (side) => side.map(foldText),
  );
  for (const header of first) {
    const columns = names.map((side) => header.cells.findIndex((cell) => side.includes(foldText(cell))));
    if (!columns.includes(-1) && columns[0] !== columns[1]) return { header, columns: numbered ?? columns };
  }
  const labelled = labelledColumns(first, languages);
  if (labelled && (numbered || !wanted)) return { ...labelled, columns: numbered ?? labelled.columns };
  if (numbered) return { columns: numbered };
  const width = commonest(first.map(({ cells }) => filledWidth(cells)));
  if (!wanted && width === 2) return { columns: [0, 1] };
  if (width < 2)
    throw new UserError(
      `${name} has one column, but a corpus needs two languages. Name a second file, or save it as TSV or CSV.`,
    );
  const shown = first
    .find(({ cells }) => filledWidth(cells) === width)
    ?.cells.slice(0, 12)
    .map((cell) => JSON.stringify(cell.slice(0, 30)));
  throw new UsageError(
    `${name} has ${width} columns (${shown?.join(", ")}) and no header with ${names[0][0]} and ${names[1][0]}. ` +
      "Name the source's and the target's, as in --columns 2,1 or --columns French,English.",
  );
}

/** Opens a table, given its lines and a `sample` of the first ones. */
export async function openTable(
  name: string,
  chunks: AsyncIterable<string[]>,
  sample: string,
  options: TableOptions,
): Promise<OpenCorpus> {
  const declared = declaredSeparator(sample);
  const separator = options.format === "tsv" ? "\t" : (declared ?? guessSeparator(sample));
  const quoted = options.format ? options.format === "csv" : separator !== "\t" || hasQuotedCells(sample);
  const all = quoted ? parseQuoted(name, chunks, separator) : splitOnTabs(chunks);
  if (declared) await all.next();
  const first: Cells[] = [];
  for (let next; first.length < FIRST_ROWS && !(next = await all.next()).done;) {
    if (filledWidth(next.value.cells) > 0) first.push(next.value);
  }

  const top = firstFullRow(first)?.cells ?? [];
  const languages = chooseLanguages(options, top.map(foldText).filter(isLanguageCode));
  const { header, columns } = findColumns(name, first, languages, options.columns);
  const body = first.filter(({ line }) => line > (header?.line ?? 0));
  const width = Math.max(
    ...columns.map((column) => column + 1),
    header ? filledWidth(header.cells) : commonest(body.map(({ cells }) => filledWidth(cells))),
  );
  const paddedWidth = Math.max(width, commonest(body.map(({ cells }) => cells.length)));

  function toRow({ line, cells }: Cells): Row {
    if (hasOpenQuote(cells)) return { line, problem: "a quotation mark runs over several lines" };
    if (filledWidth(cells) > width || (width > 2 && cells.length > paddedWidth))
      return { line, problem: "more cells than the other rows" };
    if (cells.length <= Math.max(...columns)) return { line, problem: "fewer cells than the other rows" };
    return { line, source: cells[columns[0]], target: cells[columns[1]] };
  }

  async function* rows(): AsyncGenerator<Row> {
    yield* body.map(toRow);
    for await (const row of all) if (filledWidth(row.cells) > 0) yield toRow(row);
  }

  const kind = separator === "\t" ? "tabs" : `"${separator}"`;
  const layout = `columns ${columns[0] + 1} and ${columns[1] + 1}, separated by ${kind}, ${header ? "under a header" : "with no header"}`;
  return { ...languages, layout, rows: rows() };
}
