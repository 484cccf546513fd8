// Opens a user's corpus, in any of its formats. The content tells which, and nothing is read whole.
import { UserError } from "../../shared/errors";
import { host, type Input, nameOf } from "../../shared/host";
import { streamLines } from "../../shared/text";
import { pairLines } from "./pairs";
import { openJsonLines, openParquet } from "./read-records";
import { openTable, type TableOptions } from "./read-table";
import {
  chooseLanguages,
  endingOf,
  isLanguageCode,
  languageName,
  sideNamedBy,
  type OpenCorpus,
} from "./rows";

const SAMPLE_CHARACTERS = 2 ** 18;

export interface CorpusOptions extends TableOptions {
  encoding?: string;
}

function openTwoFiles(files: Input[], options: CorpusOptions): OpenCorpus {
  const endings = files.map((file) => endingOf(nameOf(file)));
  // Three letters are more often a kind of file than a language, unless the name spells out the pair, as OPUS's do.
  const spellsPair =
    nameOf(files[0]).includes(`.${endings.join("-")}.`) && endings.every((it) => languageName(it));
  const languages = chooseLanguages(options, spellsPair ? endings : endings.filter(isLanguageCode));
  const [first, second] = files.map(
    (file, i) =>
      sideNamedBy(endings[i], languages) ?? sideNamedBy(host.path.basename(nameOf(file)), languages),
  );
  const ordered = first === 1 && second === 0 ? files.toReversed() : files;
  return { ...languages, layout: "a sentence on each line", rows: pairLines(ordered, options.encoding) };
}

/** The first characters of an input, as far as they are ASCII, and the input again from its start. */
async function peek(input: Input): Promise<{ start: string; whole: Input }> {
  const pieces = host.streamBytes(input)[Symbol.asyncIterator]();
  const first: Uint8Array = (await pieces.next()).value ?? new Uint8Array();
  async function* all(): AsyncGenerator<Uint8Array> {
    yield first;
    yield* { [Symbol.asyncIterator]: () => pieces };
  }
  const start = String.fromCharCode(...first.subarray(0, 4096).filter((byte) => byte > 0 && byte < 0x80));
  return { start, whole: { name: nameOf(input), [Symbol.asyncIterator]: all } };
}

/** Opens one file that holds both languages, or two files that hold one each. */
export async function openCorpus(files: Input[], options: CorpusOptions = {}): Promise<OpenCorpus> {
  if (files.length === 2) return openTwoFiles(files, options);
  const [file] = files;
  const { start, whole } = await peek(file);
  if (/^\s*<(\?xml|!|tmx)/.test(start) && /<(!DOCTYPE )?tmx\b/.test(start))
    return (await import("./read-tmx")).openTmx(whole, options);
  const [isZip, isParquet] = ["PK\x03\x04", "PAR1\x15"].map((mark) => start.startsWith(mark));
  if (!isZip && !isParquet) return openText(whole, options);
  if (typeof file !== "string" || file === "-" || /\.gz$/i.test(file))
    throw new UserError(
      `${nameOf(file)} is a zip or Parquet file, which can't be read from a stream. Save it by itself, and name it.`,
    );
  if (isParquet) return openParquet(file, options);
  return openCorpus(await (await import("./read-zip")).corpusInZip(file, options), options);
}

async function openText(input: Input, options: CorpusOptions): Promise<OpenCorpus> {
  const name = nameOf(input);
  const stream = streamLines(input, { encoding: options.encoding });
  const head: string[][] = [];
  let sample = "";
  for (let next; sample.length < SAMPLE_CHARACTERS && !(next = await stream.next()).done;) {
    head.push(next.value);
    sample += `${next.value.join("\n")}\n`;
  }
  if (sample.trim() === "") throw new UserError(`${name} is empty. Check the path.`);
  const chunks = (async function* (): AsyncGenerator<string[]> {
    yield* head;
    yield* stream;
  })();
  const isJson = options.format
    ? options.format === "jsonl"
    : /^\s*(?:\[\s*)?\{\s*["']/.test(sample) || /\.(jsonl?|ndjson)(\.gz)?$/i.test(name);
  return isJson ? openJsonLines(name, chunks, sample, options) : openTable(name, chunks, sample, options);
}
