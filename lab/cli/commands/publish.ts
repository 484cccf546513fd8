import type { Command } from "commander";
import { backendOption, encodingOption, examples } from "../common/flags";
import type { PublishFlags } from "../common/publishing";

export function register(program: Command): void {
  program
    .command("publish")
    .description("write a web page that runs your own code and model, with your curves and score")
    .argument("<out>", "the folder to write, for any static host")
    .option(
      "--model-file <dir>",
      'a run, a model\'s folder or "shipped" (default: your only run, else shipped)',
    )
    .option(
      "--about <file>",
      "a text file with a paragraph of your own (default: about.txt, if there is one)",
    )
    .option("--title <text>", "the page's heading")
    .option("--data <dir>", "score on this corpus's test part (default: the course's everyday sentences)")
    .option("--using <dir>", "the folder of your notebooks (default: the course's notebooks)")
    .addOption(backendOption())
    .addOption(encodingOption())
    .addHelpText(
      "after",
      examples(
        "mtlab publish ../my-translator",
        "mtlab publish ../my-translator --model-file runs/best --about about.txt",
      ),
    )
    .action(async (out: string, flags: PublishFlags) =>
      (await import("../common/publishing")).publishTo(out, flags),
    );
}
