import { type Command, Option } from "commander";
import { UsageError } from "../../shared/errors";
import { bleuMetric, type BleuOptions, corpusBleu, warnOfScript } from "../../translation/metrics/bleu";
import { pairedBootstrap } from "../../translation/metrics/bootstrap";
import { chrfMetric, corpusChrf } from "../../translation/metrics/chrf";
import { formatComparison, formatScore } from "../../translation/metrics/format";
import { TOKENIZATIONS } from "../../translation/metrics/tokenize";
import { encodingOption, examples, integer, jsonOption } from "../common/flags";

interface Options extends BleuOptions {
  input?: string;
  baseline?: string;
  metric: "bleu" | "chrf" | "chrf++";
  samples: number;
  seed: number;
  encoding?: string;
  json?: boolean;
}

async function run(referenceFiles: string[], options: Options): Promise<void> {
  const { input = "-", baseline, samples, seed, lowercase } = options;
  if (options.input === undefined && process.stdin.isTTY)
    throw new UsageError("Give the translations with --input FILE, or pipe them in.");
  const files = [input, ...(baseline ? [baseline] : []), ...referenceFiles];
  if (files.filter((file) => file === "-").length > 1)
    throw new UsageError("Standard input can be read only once. Give the translations with --input FILE.");
  const { readAligned } = await import("../common/scored-files");
  const texts = await readAligned(files, options.encoding);
  const [hypotheses, references] = [texts[0], texts.slice(-referenceFiles.length)];

  const isBleu = options.metric === "bleu";
  const chrfOptions = { lowercase, wordOrder: options.metric === "chrf++" ? 2 : 0 };
  const metric = isBleu ? bleuMetric(options) : chrfMetric(chrfOptions);
  const { name } = metric;
  if (baseline) {
    if (isBleu && !options.tokenize) warnOfScript(references[0]);
    const comparison = pairedBootstrap(texts[1], hypotheses, references, { metric, samples, seed });
    const json = { name, score: comparison.system.score, ...comparison };
    console.log(options.json ? JSON.stringify(json, null, 2) : formatComparison(name, comparison));
  } else {
    const result = isBleu
      ? corpusBleu(hypotheses, references, options)
      : corpusChrf(hypotheses, references, chrfOptions);
    console.log(options.json ? JSON.stringify({ name, ...result }, null, 2) : formatScore(name, result));
  }
}

export function register(program: Command): void {
  program
    .command("bleu")
    .description("Score translations as sacreBLEU does")
    .argument("<reference...>", "files of right translations, each with a line for every sentence")
    .option("-i, --input <file>", "the translations to score (default: standard input)")
    .addOption(
      new Option("--metric <name>", "what to measure").choices(["bleu", "chrf", "chrf++"]).default("bleu"),
    )
    .addOption(
      new Option(
        "--tokenize <name>",
        "how BLEU finds words: zh for Chinese, char for other text with no spaces, none for tokenized text (default: 13a)",
      ).choices(TOKENIZATIONS),
    )
    .option("--lowercase", "ignore case")
    .option("--baseline <file>", "another system's translations: test the difference with a paired bootstrap")
    .option("--samples <n>", "how many test sets the bootstrap draws", integer({ min: 100, max: 1e6 }), 1000)
    .option("--seed <n>", "the bootstrap's seed", integer(), 12345)
    .addOption(encodingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "mtlab translate < test.fr | mtlab bleu test.en",
        "mtlab bleu test.en --input beam.en --baseline greedy.en --metric chrf",
      ),
    )
    .action(run);
}
