import { Option, type Command } from "commander";
import fs from "node:fs";
import { UserError } from "../../shared/errors";
import { packagePath } from "../../shared/node/paths";
import type { Slots } from "../../translation/model/slots";
import type { BackendName } from "../../tensor";
import { ALIASES, checkOptions, flagOf, RULES } from "../../runs/options/rules";
import type { TrainOptions } from "../../translation/train/options";
import { DEFAULTS } from "../../runs/options/defaults";
import { modelFolderOf, optionsOfModel, readOptionsFile, workersFor } from "../../runs/folder/run-folder";
import { backendOption, examples, jsonOption, usingOption } from "../common/flags";
import { loadSlots, startBackend } from "../common/wiring";

interface Flags {
  config?: string;
  validateOnly?: boolean;
  resume?: boolean;
  overwrite?: boolean;
  cuda?: boolean;
  backend?: BackendName;
  using?: string;
  json?: boolean;
}

async function validateOnly(given: Partial<TrainOptions>, slots: Slots, json?: boolean): Promise<void> {
  const [{ loadTranslator }, { readPairs }] = await Promise.all([
    import("../../runs/translator"),
    import("../../text/corpus"),
  ]);
  const modelDir = given.outputDir
    ? modelFolderOf({ ...DEFAULTS, ...given })
    : (given.modelFile ?? given.initFrom);
  const translator = await loadTranslator({ slots, modelDir });
  const { data, sourceLang, targetLang, encoding } = {
    ...DEFAULTS,
    ...(modelDir && optionsOfModel(modelDir)),
    ...translator.config,
    ...given,
  };
  const pairs = readPairs(data, "valid", sourceLang, targetLang, { encoding });
  if (pairs.length === 0) throw new UserError(`${data} has no validation pairs.`);
  console.error(`Validating on the ${pairs.length} validation pairs of ${data}.`);
  const result = await translator.perplexity(pairs);
  console.log(json ? JSON.stringify(result) : `Validation perplexity: ${result.perplexity.toFixed(4)}`);
}

/** A name such as `multi30k` means the recipe that comes with mtlab, unless there is such a file. */
function recipeFile(name: string): string {
  const shipped = packagePath("data", "recipes", `${name}.yaml`);
  return !fs.statSync(name, { throwIfNoEntry: false })?.isFile() && fs.existsSync(shipped) ? shipped : name;
}

/** Starts the backend with the cores that each worker has to itself, and gives the number of workers. */
async function startForTraining(given: Partial<TrainOptions>, flags: Flags): Promise<number> {
  const { shareCoresAmong } = await import("../../shared/node/native-loops");
  shareCoresAmong(workersFor(given, flags));
  const { name, trainsOnGpu } = await startBackend(flags);
  return workersFor(given, flags, name === "cuda" || trainsOnGpu ? 1 : undefined);
}

async function action({
  config,
  validateOnly: onlyValidate,
  resume,
  overwrite,
  cuda,
  backend,
  using,
  json,
  ...flags
}: Flags): Promise<void> {
  const typed = checkOptions(flags);
  const given = { ...(config && readOptionsFile(recipeFile(config), typed.encoding)), ...typed };
  if (onlyValidate) {
    await startBackend({ backend, cuda });
    return validateOnly(given, await loadSlots(using), json);
  }
  const workers = await startForTraining(given, { resume, overwrite, backend, cuda });
  const slots = await loadSlots(using);

  const stop = new AbortController();
  // A second Ctrl-C finds no listener, and ends the process at once.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  const { train } = await import("../../runs/train");
  const { threadStarter } = await import("../../tensor/threads");
  const result = await train(
    { ...given, workers },
    { slots, resume, overwrite, signal: stop.signal },
    await threadStarter(using),
  );
  if (json) console.log(JSON.stringify(result));
  if (result.ended === "interrupted")
    throw new UserError(`Stopped and saved after step ${result.steps}. Add --resume to go on.`);
  if (!json)
    console.log(
      `The model is in ${result.modelDir}: validation perplexity ${result.perplexity?.toFixed(2)} after ${result.steps} steps.`,
    );
}

export function register(program: Command): void {
  const command = program.command("train").description("train a translator");
  for (const [key, [{ placeholder }, help]] of Object.entries(RULES)) {
    const usual = !help.includes("(default") && DEFAULTS[key as keyof TrainOptions];
    command.option(
      `${flagOf(key)}${placeholder ? ` <${placeholder}>` : ""}`,
      `${help}${usual ? ` (default: ${usual})` : ""}`,
    );
  }
  for (const [alias, key] of Object.entries(ALIASES))
    command.option(`${flagOf(alias)} <x>`, `the same as ${flagOf(key)}`);
  command
    .option(
      "--config <file>",
      "options from YAML or JSON, or a recipe such as tatoeba or transformer-base; flags win",
    )
    .addOption(
      new Option(
        "--validate-only",
        "print the validation perplexity of --model-file, and train nothing",
      ).conflicts(["resume", "overwrite"]),
    )
    .option("--resume", "go on from the run's last checkpoint, with its options")
    .option("--overwrite", "replace the run that the folder holds")
    .option("--cuda", "use the cuda backend, and insist on a GPU")
    .addOption(backendOption())
    .addOption(usingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "mtlab train --data data/tatoeba --output-dir runs/coffee --max-minutes 5",
        "mtlab train --output-dir runs/coffee --resume",
        "mtlab train --init-from shipped --data data/mine --lora-rank 8 --output-dir runs/mine",
      ),
    )
    .action(action);
}
