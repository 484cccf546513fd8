import { Option, type Command } from "commander";
import type { ExportOptions } from "../../published/convert/export-model";
import { examples } from "../common/flags";

const TOOLS = { ctranslate2: "CTranslate2", transformers: "Transformers" };

async function action(model: string, options: ExportOptions): Promise<void> {
  const { exportModel } = await import("../../published/convert/export-model");
  const names = await exportModel(model, options);
  console.log(`${options.out} holds the model for ${TOOLS[options.to]}: ${names.join(", ")}.`);
}

export function register(program: Command): void {
  program
    .command("export")
    .description("write a model as CTranslate2 or Transformers reads it")
    .argument("<model>", "a model's folder, or that of the run that made it")
    .addOption(
      new Option("--to <tool>", "what will read it").choices(Object.keys(TOOLS)).default("ctranslate2"),
    )
    .requiredOption("--out <dir>", "the folder to write")
    .option("--force", "replace files that are in --out")
    .addHelpText(
      "after",
      examples(
        "mtlab export data/model --out models/ctranslate2",
        "mtlab export shipped --to transformers --out models/transformers",
      ),
    )
    .action(action);
}
