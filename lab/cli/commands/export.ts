import type { Command } from "commander";
import { examples } from "../common/flags";

async function action(model: string, options: { out: string; force?: boolean }): Promise<void> {
  const { exportModel } = await import("../../published/convert/export-model");
  console.log(
    `${options.out} holds the model for CTranslate2: ${(await exportModel(model, options)).join(", ")}.`,
  );
}

export function register(program: Command): void {
  program
    .command("export")
    .description("write a model as CTranslate2 reads it")
    .argument("<model>", "a model's folder, or that of the run that made it")
    .requiredOption("--out <dir>", "the folder to write")
    .option("--force", "replace files that are in --out")
    .addHelpText("after", examples("mtlab export data/model --out models/ctranslate2"))
    .action(action);
}
