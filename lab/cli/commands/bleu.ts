import { type Command, Option } from "commander";
import fs from "node:fs";
import { UsageError } from "../../shared/errors";
import { bleuMetric, type BleuOptions, corpusBleu, warnOfScript } from "../../translation/metrics/bleu";
import { chrfMetric } from "../../translation/metrics/chrf";
import { formatComparison, formatScore } from "../../translation/metrics/format";
import type { Metric } from "../../translation/metrics/metric";
import { scoreSystems, type System } from "../../translation/metrics/systems";
import { formatTable, TABLE_FORMATS, type TableFormat } from "../../translation/metrics/table";
import { terMetric } from "../../translation/metrics/ter";
import { TOKENIZATIONS } from "../../translation/metrics/tokenize";
import { encodingOption, examples, integer, jsonOption } from "../common/flags";

const METRICS = {
  bleu: (options: BleuOptions): Metric => bleuMetric(options),
  chrf: ({ lowercase }: BleuOptions): Metric => chrfMetric({ lowercase }),
  "chrf++": ({ lowercase }: BleuOptions): Metric => chrfMetric({ lowercase, wordOrder: 2 }),
  ter: terMetric,
};

interface Options extends BleuOptions {
  input?: string[];
  baseline?: string;
  metric: (keyof typeof METRICS)[];
  format?: TableFormat;
  samples: number;
  seed: number;
  encoding?: string;
  json?: boolean;
}

/** A system is a file, or `NAME=FILE,FILE` with a file for each of its runs. */
function parseSystem(given: string): { name: string; files: string[] } {
  const [, name, list] = /^([^=]+)=(.*)$/s.exec(given) ?? [];
  if (!name || fs.existsSync(given)) return { name: given, files: [given] };
  const files = list.split(",");
  if (files.includes("") || new Set(files).size < files.length)
    throw new UsageError(`${given} must name each of its files once, as in big=big1.en,big2.en.`);
  return { name, files };
}

async function readSystems(
  given: string[],
  referenceFiles: string[],
  encoding?: string,
): Promise<{ systems: System[]; references: string[][] }> {
  const named = given.map(parseSystem);
  const files = [...named.flatMap(({ files }) => files), ...referenceFiles];
  if (files.filter((file) => file === "-").length > 1)
    throw new UsageError("Standard input can be read only once. Give the translations with --input FILE.");
  const { readAligned } = await import("../common/scored-files");
  const texts = await readAligned(files, encoding);
  const systems = named.map(({ name, files }) => ({ name, runs: texts.splice(0, files.length) }));
  return { systems, references: texts };
}

async function run(referenceFiles: string[], options: Options): Promise<void> {
  const { input = ["-"], baseline, samples, seed, format, json } = options;
  if (options.input === undefined && process.stdin.isTTY)
    throw new UsageError("Give the translations with --input FILE, or pipe them in.");
  const given = baseline ? [baseline, ...input] : input;
  const { systems, references } = await readSystems(given, referenceFiles, options.encoding);
  const metrics = [...new Set(options.metric)].map((name) => METRICS[name](options));
  const print = (value: object, text: string): void =>
    console.log(json ? JSON.stringify(value, null, 2) : text);

  const [metric] = metrics;
  const { name } = metric;
  const isOneScore =
    !format && input.length === 1 && metrics.length === 1 && systems.every(({ runs }) => runs.length === 1);
  if (isOneScore && !baseline && name === "BLEU") {
    const result = corpusBleu(systems[0].runs[0], references, options);
    return print({ name, ...result }, formatScore(name, result));
  }
  if (options.metric.includes("bleu") && !options.tokenize) warnOfScript(references[0]);
  const bootstrap = baseline ? { samples, seed } : undefined;
  const columns = metrics.map((metric) => scoreSystems(systems, references, metric, bootstrap));
  if (!isOneScore) {
    const bySystem = systems.flatMap((_, i) => columns.map((column) => column[i]));
    return print(bySystem, formatTable(columns, format ?? "text"));
  }
  const { score, signature, comparison } = columns[0][systems.length - 1];
  if (comparison) print({ name, score, ...comparison }, formatComparison(metric, comparison));
  else print({ name, score, signature }, formatScore(name, { score, signature }));
}

export function register(program: Command): void {
  program
    .command("bleu")
    .description("Score translations as sacreBLEU does")
    .argument("<reference...>", "files of right translations, each with a line for every sentence")
    .option(
      "-i, --input <system...>",
      "the translations to score: a file for each system, or NAME=FILE,FILE for one with several training runs (default: standard input)",
    )
    .addOption(
      new Option("-m, --metric <name...>", "what to measure")
        .choices(Object.keys(METRICS))
        .default(["bleu"], "bleu"),
    )
    .addOption(
      new Option(
        "--tokenize <name>",
        "how BLEU finds words: zh for Chinese, char for other text with no spaces, none for tokenized text (default: 13a)",
      ).choices(TOKENIZATIONS),
    )
    .option("--lowercase", "ignore case")
    .option("--baseline <system>", "another system: test each difference from it with a paired bootstrap")
    .addOption(
      new Option("--format <name>", "print a table in this form").choices(TABLE_FORMATS).conflicts("json"),
    )
    .option("--samples <n>", "how many test sets the bootstrap draws", integer({ min: 100, max: 1e6 }), 1000)
    .option("--seed <n>", "the bootstrap's seed", integer(), 12345)
    .addOption(encodingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "mtlab translate < test.fr | mtlab bleu test.en",
        "mtlab bleu test.en --input beam.en --baseline greedy.en --metric chrf",
        "mtlab bleu test.en --baseline small=s1.en,s2.en -i big=b1.en,b2.en -m bleu chrf ter --format latex",
      ),
    )
    .action(run);
}
