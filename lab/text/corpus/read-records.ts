// A corpus whose rows are objects: JSON Lines or Parquet. record-layouts.ts finds the sentences in a row.
import { messageOf, UserError } from "../../shared/errors";
import { printable } from "../../shared/terminal";
import type { TableOptions } from "./read-table";
import { fieldsOf, languagesAmong, startFinding, type Fields } from "./record-layouts";
import { chooseLanguages, MAX_PAIRS, tooManyPairs, type OpenCorpus, type Row } from "./rows";

/** A row group is unpacked whole. */
const MAX_GROUP_BYTES = 1e9;
const MAX_JSON_CHARACTERS = 2e8;

/** `records` has each row's number with its fields, and `first` is the first that has any. */
function openRecords(
  kind: string,
  first: Fields,
  records: AsyncIterable<[number, Fields | undefined]>,
  options: TableOptions,
): OpenCorpus {
  const languages = chooseLanguages(options, languagesAmong(first));
  const keysIn = startFinding(languages, first);
  const named = options.columns ?? keysIn(first);
  const missing = `no text under "${named[0]}" and "${named[1]}"`;

  async function* rows(): AsyncGenerator<Row> {
    for await (const [line, fields] of records) {
      const [source, target] = fields ? (options.columns ?? keysIn(fields)).map((key) => fields[key]) : [];
      if (typeof source === "string" && typeof target === "string") yield { line, source, target };
      else yield { line, problem: fields ? missing : "not a JSON object" };
    }
  }
  const layout = `${kind} with ${printable(Object.keys(first).slice(0, 20).join(", "))}`;
  return { ...languages, layout, rows: rows() };
}

function parseLine(text: string, options: TableOptions): Fields | undefined {
  try {
    return fieldsOf(JSON.parse(text.trim()), options.columns);
  } catch {
    return undefined;
  }
}

/** A JSON file that is one list of rows, or an object around one such list. It can't be streamed. */
async function readJsonList(chunks: AsyncIterable<string[]>): Promise<unknown[]> {
  let text = "";
  for await (const lines of chunks)
    if ((text += `${lines.join("\n")}\n`).length > MAX_JSON_CHARACTERS) return [];
  try {
    const whole: object = JSON.parse(text);
    const lists = Array.isArray(whole) ? [whole] : Object.values(whole).filter(Array.isArray);
    return lists.length === 1 ? lists[0] : [];
  } catch {
    return [];
  }
}

export async function openJsonLines(
  name: string,
  chunks: AsyncIterable<string[]>,
  sample: string,
  options: TableOptions,
): Promise<OpenCorpus> {
  const isWhole = /^\s*(\[|\{\s*\n|\{\s*"(data|rows)"\s*:\s*\[)/.test(sample);
  const list = isWhole
    ? (await readJsonList(chunks)).map((row) => fieldsOf(row, options.columns))
    : undefined;
  const first = (list ?? sample.split("\n", 50).map((line) => parseLine(line, options))).find(Boolean);
  if (!first) {
    throw new UserError(
      `${name} is not JSON Lines, nor a JSON list of under 200 MB. Each line must be one whole object, such as {"translation": {"fr": "Oui.", "en": "Yes."}}`,
    );
  }
  async function* records(): AsyncGenerator<[number, Fields | undefined]> {
    let line = 0;
    for (const fields of list ?? []) yield [++line, fields];
    for await (const lines of chunks)
      for (const text of lines) if (++line && text.trim()) yield [line, parseLine(text, options)];
  }
  return openRecords(list ? "a JSON list" : "JSON Lines", first, records(), options);
}

/** Reads a row group at a time. */
export async function openParquet(path: string, options: TableOptions): Promise<OpenCorpus> {
  const [parquet, { compressors }] = await Promise.all([
    import("hyparquet"),
    import("hyparquet-compressors"),
  ]);
  const damaged = (error: unknown): never => {
    throw new UserError(
      `${path} is not a whole Parquet file (${printable(messageOf(error))}). Get it again.`,
    );
  };
  const file = await parquet.asyncBufferFromFile(path);
  const metadata = await parquet.parquetMetadataAsync(file).catch(damaged);
  if (metadata.num_rows > MAX_PAIRS) throw tooManyPairs(path);
  if (metadata.row_groups.some((group) => group.total_byte_size > MAX_GROUP_BYTES))
    throw new UserError(`${path} has a row group of over 1 GB. Write it with a smaller row_group_size.`);
  const read = (rowStart: number, count: number): Promise<Fields[]> =>
    parquet
      .parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd: rowStart + count })
      .catch(damaged);

  async function* records(): AsyncGenerator<[number, Fields | undefined]> {
    let line = 0;
    for (const group of metadata.row_groups)
      for (const row of await read(line, Number(group.num_rows)))
        yield [++line, fieldsOf(row, options.columns)];
  }
  const head = metadata.num_rows > 0 ? await read(0, Math.min(50, Number(metadata.num_rows))) : [];
  const first = fieldsOf(
    head.find((row) => row.translation !== null && row.translation !== undefined) ?? head[0],
    options.columns,
  );
  if (!first) throw new UserError(`${path} has no rows.`);
  return openRecords("Parquet", first, records(), options);
}
