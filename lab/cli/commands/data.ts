import { type Command, Option } from "commander";
import fs from "node:fs";
import path from "node:path";
import { UsageError, UserError } from "../../shared/errors";
import { pasteable } from "../../shared/node/pasteable";
import type { PrepareOptions } from "../../text/corpus/prepare";
import type { CorpusReport } from "../../text/corpus/sift";
import type { Languages } from "../../text/corpus/rows";
import { decimal, encodingOption, examples, integer, jsonOption, list } from "../common/flags";

interface Options extends PrepareOptions {
  from?: string;
  out?: string;
  json?: boolean;
}

interface Result extends Languages {
  out: string;
  pairs: CorpusReport["pairs"];
}

const OWN_FILES = "For your own files:";

const quoted = (folder: string): string => (/^[\w./:-]+$/.test(folder) ? folder : `"${folder}"`);

function printResult({ out, pairs, sourceLang, targetLang }: Result): void {
  console.log(`Wrote ${out}:`);
  for (const [part, count] of Object.entries(pairs)) {
    console.log(`${count.toLocaleString("en").padStart(11)}  ${part}.${sourceLang}, ${part}.${targetLang}`);
  }
  console.error(
    pasteable(
      `Next: mtlab train --data ${quoted(out)} --source-lang ${sourceLang} --target-lang ${targetLang} --output-dir runs/first`,
    ),
  );
}

async function getPublished(name: string, options: Options, command: Command): Promise<void> {
  const { fetchCorpus, PUBLISHED } = await import("../../text/corpus/published");
  const { saveFiles } = await import("../../text/corpus/output-folder");
  const corpus = PUBLISHED.get(name);
  if (!corpus)
    throw new UserError(
      `${name} is neither a file nor a known corpus (${[...PUBLISHED.keys()].join(", ")}).`,
    );
  const unfit = command.options.find(
    (option) =>
      option.helpGroupHeading === OWN_FILES && command.getOptionValueSource(option.attributeName()) === "cli",
  );
  const { sourceLang, targetLang, credit } = corpus;
  if (unfit) {
    throw new UsageError(
      `${unfit.long} is for your own files: ${name} is the same for everyone. To filter it, get it first, ` +
        `then run mtlab data on its train.${sourceLang} and train.${targetLang}.`,
    );
  }
  const out = options.out ?? path.join("data", name);
  const texts = await fetchCorpus(name, options.from);
  await saveFiles(out, texts, options.force);
  const count = (part: string): number => texts[`${part}.${sourceLang}`].split("\n").length - 1;
  const result = {
    out,
    sourceLang,
    targetLang,
    pairs: { train: count("train"), valid: count("valid"), test: count("test") },
    credit,
  };
  if (options.json) return console.log(JSON.stringify(result, null, 2));
  console.log(credit);
  printResult(result);
  if (name !== "tatoeba") return;
  const where = options.out === undefined ? "" : ` --data ${quoted(out)}`;
  console.error(pasteable(`Or, to measure the shipped model on the test part, run mtlab reproduce${where}`));
}

async function prepareOwn(files: string[], options: Options, command: Command): Promise<void> {
  const { datasetName, datasetConfig } = options;
  if (datasetConfig && !datasetName) throw new UsageError("--dataset-config goes with --dataset-name.");
  if (Boolean(datasetName) === files.length > 0)
    throw new UsageError("Name a corpus or its files, or else give --dataset-name.");
  if (files.length > 2)
    throw new UsageError(`Got ${files.length} files. Name one with both languages, or one for each.`);
  if (command.getOptionValueSource("from") === "cli")
    throw new UsageError("--from is for tatoeba and multi30k. Name your own files by their paths.");
  if (files.length === 2 && (options.columns || options.format))
    throw new UsageError("--columns and --format are for one file that holds both languages.");
  if (files.length === 2 && files[0] === files[1])
    throw new UsageError(`${files[0]} is named twice. Name one file for each language.`);
  if (options.columns && (options.columns.length !== 2 || options.columns[0] === options.columns[1])) {
    throw new UsageError(
      "--columns takes two different columns, the source's and the target's, as in --columns 2,1.",
    );
  }
  const { prepareCorpus } = await import("../../text/corpus/prepare");
  const { describeDropped } = await import("../../text/corpus/sift");
  const out =
    options.out ??
    path.join("data", /^[^.-][^.]*/.exec(path.basename(datasetName ?? files[0]))?.[0] ?? "corpus");
  const report = { out, ...(await prepareCorpus(files, out, options)) };
  if (options.json) return console.log(JSON.stringify(report, null, 2));
  console.log(`Read ${report.read.toLocaleString("en")} rows (${report.layout}). The first pair:`);
  console.log(
    `  ${report.sourceLang}: ${report.firstPair?.source}\n  ${report.targetLang}: ${report.firstPair?.target}`,
  );
  console.log(
    report.dropped.length > 0 ? ["Dropped:", ...describeDropped(report.dropped)].join("\n") : "Dropped none.",
  );
  printResult(report);
}

/** A corpus's name wins over a folder of that name, which an earlier run may have made. */
function isName(names: string[]): boolean {
  if (names.length !== 1 || !/^\w+$/.test(names[0])) return false;
  return !fs.existsSync(names[0]) || fs.statSync(names[0]).isDirectory();
}

export function register(program: Command): void {
  program
    .command("data")
    .description("Get a corpus, or prepare your own, as {train,valid,test}.LANG")
    .argument(
      "[corpus...]",
      "tatoeba, multi30k, two text files, or one file of TSV, CSV, JSON Lines, Parquet or TMX, or a Moses zip",
    )
    .option("--out <dir>", "where to write (default: data/NAME)")
    .addOption(
      new Option("--from <dir>", "take a published corpus from this folder or web address").env(
        "MTLAB_DATA_FROM",
      ),
    )
    .option("--force", "replace a corpus that is there already")
    .addOption(jsonOption())
    .optionsGroup(OWN_FILES)
    .option("--dataset-name <name>", "in place of files, a dataset on the Hugging Face Hub")
    .option("--dataset-config <name>", "which of its configurations, such as en-fr")
    .option("--source-lang <code>", "the language to translate from (default: as the files name it)")
    .option("--target-lang <code>", "the language to translate into")
    .option("--columns <source,target>", "which columns to take: names, numbers from 1, or JSON keys", list)
    .addOption(
      new Option("--format <name>", "if the guess is wrong; in tsv, quotation marks are text").choices([
        "tsv",
        "csv",
        "jsonl",
      ]),
    )
    .addOption(encodingOption())
    .option("--min-words <n>", "drop pairs with a shorter side", integer({ min: 1 }), 1)
    .option("--max-words <n>", "drop pairs with a longer side", integer({ min: 1 }), 200)
    .option(
      "--max-ratio <x>",
      "drop pairs where a side has over x times the other's characters",
      decimal({ min: 1 }),
    )
    .option("--subset <n>", "keep n training pairs, drawn at random", integer({ min: 1 }))
    .option("--valid-size <n>", "pairs for validation (default: 5%, at most 2000)", integer({ min: 0 }))
    .option("--test-size <n>", "pairs for testing (default: 5%, at most 2000)", integer({ min: 0 }))
    .option("--seed <n>", "decides the split and the subset", integer(), 1)
    .addHelpText(
      "after",
      examples(
        "mtlab data tatoeba",
        "mtlab data news.de news.en --max-words 50 --subset 100_000",
        "mtlab data phrases.csv --source-lang es --target-lang en --out data/phrases",
        "mtlab data --dataset-name Helsinki-NLP/opus_books --dataset-config en-fr --source-lang fr",
      ),
    )
    .action((names: string[], options: Options, command: Command) =>
      isName(names)
        ? getPublished(names[0].toLowerCase(), options, command)
        : prepareOwn(names, options, command),
    );
}
