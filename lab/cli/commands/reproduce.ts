import type { Command } from "commander";
import { UserError } from "../../shared/errors";
import { pasteable } from "../../shared/node/pasteable";
import type { Comparison } from "../../tools/reproduce/reproduce";
import type { BackendName } from "../../tensor";
import { backendOption, examples, jsonOption, usingOption } from "../common/flags";
import { startTranslator } from "../common/wiring";

interface Flags {
  data?: string;
  backend?: BackendName;
  using?: string;
  json?: boolean;
}

async function action(flags: Flags): Promise<void> {
  const { findTestSets } = await import("../../tools/reproduce/test-sets");
  const { compareFigures, comparisonText } = await import("../../tools/reproduce/reproduce");
  const testSets = findTestSets(flags.data);
  const translator = await startTranslator(flags);
  const backend = await (await import("../../tensor")).useBackend();
  const sets: Comparison[] = [];
  for (const testSet of testSets) {
    sets.push(await compareFigures(translator, testSet));
    if (!flags.json) console.log(`${comparisonText(sets[sets.length - 1])}\n`);
  }
  const agrees = sets.every(({ figures }) => figures.every((figure) => figure.agrees));
  if (flags.json) console.log(JSON.stringify({ agrees, backend: backend.name, sets }, null, 2));
  if (!sets.some(({ id }) => id === "tatoeba")) {
    console.error(
      pasteable(
        "The headline figures are on Tatoeba's test part. For those, run `mtlab data tatoeba` and then this again.\n" +
          "With no internet, run `mtlab data tatoeba --from DIR`, where DIR holds a copy of fra-eng.zip.",
      ),
    );
  }
  if (!agrees) throw new UserError("The measured figures differ from the recorded ones.");
}

export function register(program: Command): void {
  program
    .command("reproduce")
    .description("measure the shipped model's perplexity and BLEU, beside the recorded figures")
    .option("--data <dir>", "the Tatoeba split (default: data/tatoeba, if it is there)")
    .addOption(backendOption())
    .addOption(usingOption())
    .addOption(jsonOption())
    .addHelpText("after", examples("mtlab reproduce"))
    .action(action);
}
