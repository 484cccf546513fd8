import { Option, type Command } from "commander";
import { once } from "node:events";
import path from "node:path";
import { UsageError } from "../../shared/errors";
import { host } from "../../shared/host";
import { packagePath } from "../../shared/node/paths";
import { protectInputs, startFile } from "../../shared/node/write";
import { unequalLengths } from "../../text/corpus/pairs";
import { flagOf } from "../../runs/options/rules";
import type { TranslateOptions, Translator } from "../../runs/translator";
import { readLines, streamLines } from "../../shared/text";
import type { BackendName } from "../../tensor";
import type { SearchOptions } from "../../translation/translate/search";
import { backendOption, decimal, encodingOption, examples, integer, usingOption } from "../common/flags";
import { startTranslator } from "../common/wiring";

interface Flags extends Partial<SearchOptions> {
  modelFile?: string;
  inputFile?: string;
  outputFile?: string;
  encoding?: string;
  cuda?: boolean;
  backend?: BackendName;
  using?: string;
  workers?: number;
  nBest?: number;
  score?: string;
  json?: boolean;
}

/** Enough lines to fill batches of like length, and few enough that output keeps coming. */
const LINES_AT_ONCE = 2500;

/** The flags that only some searches heed. */
const SEARCHES_OF = {
  temperature: ["random", "mbr"],
  topK: ["random", "mbr"],
  topP: ["random", "mbr"],
  samples: ["mbr"],
  unkPenalty: ["beam_search"],
};

/** --top-k and --top-p ask for sampling, so they contradict another search. The rest are only settings. */
async function reportUnusedFlags(given: Partial<SearchOptions>): Promise<void> {
  const { withDefaults } = await import("../../translation/translate/search");
  const { search } = withDefaults(given);
  for (const [key, searches] of Object.entries(SEARCHES_OF)) {
    if (!(key in given) || searches.includes(search)) continue;
    const message = `${flagOf(key)} has no effect on --search ${search}. Use it with --search ${searches.join(" or ")}.`;
    if (key === "topK" || key === "topP") throw new UsageError(message);
    console.error(message);
  }
}

/** A model's own files and a student's notebooks are inputs too. */
function filesBelow(given: string): string[] {
  const folders =
    host.kindOf(given) === "file"
      ? [path.dirname(given)]
      : [given, path.join(given, "model"), path.join(given, "notebooks")];
  return folders
    .flatMap((folder) => host.list(folder).map((name) => path.join(folder, name)))
    .filter((file) => /\.(json|safetensors|ipynb|spm|model)$/.test(file));
}

const asJson = (value: object): string =>
  JSON.stringify(value, (_, it) => (typeof it === "number" ? +it.toFixed(4) : it));

/** The output for some lines, of which the first has the index `first`. */
async function outputFor(
  translator: Translator,
  lines: string[],
  first: number,
  { nBest, json, ...options }: Flags & TranslateOptions,
): Promise<string[]> {
  if (!nBest && !json) return translator.translate(lines, options);
  return (await translator.nBest(lines, nBest ?? 1, options)).flatMap((hypotheses, i) =>
    json
      ? asJson({ source: lines[i], hypotheses })
      : hypotheses.map(({ text, score }) => `${first + i + 1}\t${score.toFixed(4)}\t${text}`),
  );
}

/** A line of scores for each source, with its line of the file `targetFile`. */
async function scoresFor(
  translator: Translator,
  input: AsyncIterable<string[]> | string[][],
  targetFile: string,
  { inputFile = "The input", encoding, json }: Flags,
): Promise<string[]> {
  const [sources, targets]: string[][] = [[], readLines(targetFile, { encoding })];
  for await (const arrived of input) for (const line of arrived) sources.push(line);
  if ([...sources.slice(targets.length), ...targets.slice(sources.length)].some((line) => line.trim()))
    throw unequalLengths([inputFile, targetFile], [sources.length, targets.length]);
  const pairs = sources.map((source, i) => ({ source, target: targets[i] ?? "" }));
  return (await translator.score(pairs)).map(({ logProb, tokens }, i) =>
    json ? asJson({ ...pairs[i], score: logProb, tokens }) : logProb.toFixed(4),
  );
}

async function action(
  texts: string[],
  { modelFile, inputFile, outputFile, encoding, cuda, backend, using, workers, score, ...search }: Flags,
): Promise<void> {
  await reportUnusedFlags(search);
  if (texts.length > 0 && inputFile)
    throw new UsageError("Give the text as arguments or with --input-file, not both.");
  if (texts.length === 1 && /[./\\]\w/.test(texts[0]) && host.kindOf(texts[0]) === "file")
    throw new UsageError(`${texts[0]} is a file. To translate what it holds, put --input-file before it.`);
  if (outputFile)
    protectInputs(
      [modelFile ?? packagePath("data", "model"), using].flatMap((it) => (it ? filesBelow(it) : [])),
    );
  const file = outputFile && outputFile !== "-" ? startFile(outputFile) : undefined;
  const translator = await startTranslator({ backend, cuda, using, modelFile, workers });
  if (texts.length === 0 && !inputFile && process.stdin.isTTY)
    console.error("Type a sentence and press Enter. Ctrl-C ends.");
  let done = 0;
  const onTooLong = (line: number): void =>
    console.error(
      `Line ${done + line + 1} has a sentence longer than the model's ${translator.config.maxLength} pieces. It is translated in parts.`,
    );
  const write = async (lines: string[]): Promise<void> => {
    const text = lines.map((line) => `${line}\n`).join("");
    if (file) file.write(text);
    else if (!process.stdout.write(text)) await once(process.stdout, "drain");
  };
  try {
    const input =
      texts.length > 0
        ? [texts.map((text) => text.replace(/[\r\n]+/g, " ").normalize())]
        : streamLines(inputFile ?? "-", { encoding });
    if (score) await write(await scoresFor(translator, input, score, { inputFile, encoding, ...search }));
    else
      for await (const arrived of input) {
        for (let start = 0; start < arrived.length; start += LINES_AT_ONCE) {
          const lines = arrived.slice(start, start + LINES_AT_ONCE);
          await write(await outputFor(translator, lines, done, { ...search, onTooLong }));
          done += lines.length;
        }
      }
    file?.commit();
  } finally {
    file?.discard();
  }
}

export function register(program: Command): void {
  program
    .command("translate")
    .description("translate text, a line for a line")
    .argument("[text...]", "sentences to translate, a line for each (default: the lines of standard input)")
    .option("--model-file <dir>", "a model's folder (default: the shipped French-English model)")
    .option("--input-file <file>", "plain text, or pieces marked with ▁ (default: standard input)")
    .option("--output-file <file>", "where the translations go (default: standard output)")
    .addOption(
      new Option("--search <name>", "how tokens are chosen (default: beam_search)").choices([
        "random",
        "greedy",
        "beam_search",
        "mbr",
      ]),
    )
    .option("--beam-size <k>", "hypotheses to follow (default: 4)", integer({ min: 1, max: 1000 }))
    .option(
      "--length-penalty <x>",
      "rank by score over length to this power (default: 1)",
      decimal({ min: -10, max: 10 }),
    )
    .option("--unk-penalty <x>", "taken off the log-probability of <unk> (default: 0)", decimal())
    .option("--temperature <x>", "for random search (default: 1)", decimal({ min: 1e-6 }))
    .option("--top-k <k>", "draw only among the k likeliest tokens", integer({ min: 1 }))
    .option(
      "--top-p <p>",
      "draw only among the likeliest tokens that have this share of the probability",
      decimal({ min: 1e-6, max: 1 }),
    )
    .option(
      "--samples <n>",
      "how many translations mbr chooses among (default: 16)",
      integer({ min: 1, max: 1000 }),
    )
    .option("--n-best <n>", "give n translations of each line, with scores", integer({ min: 1, max: 1000 }))
    .addOption(
      new Option(
        "--score <file>",
        "don't translate: give the log-probability of these translations of the input",
      ).conflicts(["nBest", "search"]),
    )
    .option("--json", "print a line of JSON for each line of the input")
    .option("--seed <n>", "for random search (default: 1)", integer())
    .option(
      "--workers <n>",
      "threads that share a long input (default: one to a core, up to 4)",
      integer({ min: 1, max: 64 }),
    )
    .option("--cuda", "use the cuda backend, and insist on a GPU")
    .addOption(encodingOption())
    .addOption(backendOption())
    .addOption(usingOption())
    .addHelpText(
      "after",
      examples(
        `mtlab translate "J'ai oublié mes clés à la maison."`,
        "mtlab translate --input-file test.fr --output-file test.en",
      ),
    )
    .action(action);
}
