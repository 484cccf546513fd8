import { type Command, Option } from "commander";
import { once } from "node:events";
import { UsageError } from "../../shared/errors";
import { writeAtomic } from "../../shared/node/write";
import { streamLines } from "../../shared/text";
import { loadSubwords, MODEL_TYPES, type SubwordOptions, trainSubwords } from "../../text/tokenizer/subwords";
import { encodingOption, examples, integer, list, refuseTextArguments } from "../common/flags";

interface TrainFlags extends SubwordOptions {
  input: string[];
  modelPrefix: string;
  encoding?: string;
}

interface SegmentFlags {
  model: string;
  input?: string;
  encoding?: string;
}

async function train({ input, modelPrefix, encoding, ...options }: TrainFlags): Promise<void> {
  if (input.length === 0) throw new UsageError("--input names no file.");
  const prefix = modelPrefix.replace(/\.json$/i, "");
  const subwords = await trainSubwords({ files: input, encoding }, options);
  const pieces = Array.from({ length: subwords.size }, (_, id) => `${subwords.piece(id)}\n`);
  writeAtomic(`${prefix}.json`, subwords.json());
  writeAtomic(`${prefix}.vocab`, pieces.join(""));
  const shortfall =
    subwords.size < options.vocabSize
      ? ` The text has no more to give than these, of the ${options.vocabSize} asked for.`
      : "";
  console.error(`Wrote ${subwords.size} pieces to ${prefix}.json and ${prefix}.vocab.${shortfall}`);
}

async function segment({ model, input, encoding }: SegmentFlags): Promise<void> {
  if (input === undefined && process.stdin.isTTY)
    console.error("Type a sentence and press Enter. Ctrl-C ends.");
  const subwords = await loadSubwords(model);
  for await (const lines of streamLines(input ?? "-", { encoding })) {
    const rows = await subwords.encode(lines);
    const text = rows.map((ids) => `${ids.map((id) => subwords.piece(id)).join(" ")}\n`).join("");
    if (!process.stdout.write(text)) await once(process.stdout, "drain");
  }
}

export function register(program: Command): void {
  const trainExample =
    "mtlab subwords train --input train.fr,train.en --vocab-size 8000 --model-prefix joint";
  const segmentExample = "mtlab subwords segment --model joint.json < test.fr";
  const subwords = program
    .command("subwords")
    .description("Train a tokenizer, or cut text into its pieces")
    .addHelpText("after", examples(trainExample, segmentExample));
  subwords
    .command("train")
    .description("Learn one vocabulary from all the files")
    .requiredOption("--input <files>", "text files with one sentence a line, parted by commas", list)
    .requiredOption(
      "--model-prefix <path>",
      "write PATH.json, a tokenizer.json, and PATH.vocab, one piece a line",
    )
    .option("--vocab-size <n>", "the most pieces, special ones included", integer({ min: 1, max: 1e6 }), 8000)
    .addOption(new Option("--model-type <name>", "how words are cut").choices(MODEL_TYPES).default("bpe"))
    .option("--min-frequency <n>", "learn no piece that occurs less often", integer({ min: 0, max: 1e7 }))
    .option(
      "--limit-alphabet <n>",
      "keep only this many characters, the most frequent",
      integer({ min: 1, max: 1e6 }),
    )
    .option("--pretokenized", "the text is tokenized already: split at spaces only, and change nothing")
    .addOption(encodingOption())
    .addHelpText("after", examples(trainExample))
    .action(train);
  subwords
    .command("segment")
    .description("Print each line as its pieces, parted by spaces")
    .requiredOption("--model <path>", "a tokenizer.json, or a Transformers folder")
    .option("--input <file>", "the text (default: standard input)")
    .addOption(encodingOption())
    .addHelpText("after", examples(segmentExample))
    .allowExcessArguments()
    .hook("preAction", (command) =>
      refuseTextArguments(command, "mtlab subwords segment --model MODEL", "--input"),
    )
    .action(segment);
}
