import type { Command } from "commander";
import type { ImportOptions } from "../../published/convert/import-model";
import { examples, jsonOption } from "../common/flags";

async function action(
  model: string,
  { json, ...options }: ImportOptions & { json?: boolean },
): Promise<void> {
  const { importModel } = await import("../../published/convert/import-model");
  const { config, parameters } = await importModel(model, options);
  const { sourceLang, targetLang, published } = config;
  const { out } = options;
  console.log(
    json
      ? JSON.stringify({
          out,
          name: published?.name,
          licence: published?.licence,
          sourceLang,
          targetLang,
          parameters,
        })
      : `${out} holds ${published?.name}: ${sourceLang} to ${targetLang}, ${(parameters / 1e6).toFixed(1)} million weights, licence ${published?.licence}.`,
  );
}

export function register(program: Command): void {
  program
    .command("import")
    .description("take in a published Marian, T5 or Llama-style model, for --model-file")
    .argument("<model>", "a name on the Hugging Face Hub, or a folder that Transformers saved")
    .requiredOption("--out <dir>", "the folder to write")
    .option("--source-lang <code>", "the language to translate from, where the model knows several")
    .option("--target-lang <code>", "the language to translate into")
    .option("--revision <name>", "a branch, a tag or a commit on the Hub (default: main)")
    .option("--force", "replace a model that is in --out")
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "mtlab import Helsinki-NLP/opus-mt-fr-en --out models/opus",
        "mtlab import google-t5/t5-small --source-lang en --target-lang fr --out models/t5",
      ),
    )
    .action(action);
}
