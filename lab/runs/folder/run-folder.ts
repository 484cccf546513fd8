// Decides whether a run may use its folder, and keeps its options there.
import { host, type Lock } from "../../shared/host";
import { UsageError, UserError } from "../../shared/errors";
import { refuseNewer } from "../../shared/formats";
import { readJson } from "../../shared/json";
import { readYaml } from "../../shared/yaml";
import { CONFIG, findModelFolder, WEIGHTS } from "../../storage/model-files";
import { withInitialModel } from "../options/fine-tune";
import { checkOptions, completeOptions, flagOf } from "../options/rules";
import { DEBUG_DEFAULTS, DEFAULTS } from "../options/defaults";
import { usualThreadCount } from "../../tensor/threads";
import type { TrainOptions } from "../../translation/train/options";

const FORMAT = { format: "mtlab-training", version: 1 };
const OPTIONS_FILE = "options.json";

/** All that a run writes in its folder. `--overwrite` removes these and nothing else. */
const RUN_FILES = ["checkpoints", "metrics.jsonl", "report.html", "tensorboard"];
const MODEL_FILES = [CONFIG, WEIGHTS, "tokenizer.json", "source-tokenizer.json"];

/** What a resumed run may change. The rest decides what it learns. */
const MAY_CHANGE = [
  "data",
  "encoding",
  "outputDir",
  "nEpochs",
  "maxTrainSteps",
  "maxMinutes",
  "earlyStopping",
  "bleuSentences",
  "workers",
];

function optionsIn(content: unknown, file: string): Partial<TrainOptions> {
  if (typeof content !== "object" || content === null || Array.isArray(content)) {
    throw new UsageError(`${file} must hold options, one to a line, such as "n-layers: 3".`);
  }
  const { format = FORMAT.format, version = FORMAT.version, ...options } = content as Record<string, unknown>;
  if (format !== FORMAT.format) throw new UsageError(`${file} doesn't hold training options.`);
  refuseNewer(file, version, FORMAT.version);
  return checkOptions(options, `${file}: `);
}

/** Reads options from YAML or JSON, such as a recipe or an earlier run's `options.json`. */
export function readOptionsFile(file: string, encoding?: string): Partial<TrainOptions> {
  return optionsIn(readYaml(file, encoding), file);
}

export function modelFolderOf({
  modelFile,
  outputDir,
}: Pick<TrainOptions, "modelFile" | "outputDir">): string {
  return modelFile ?? host.path.join(outputDir, "model");
}

function earlierFiles(options: TrainOptions): string[] {
  const ofRun = RUN_FILES.map((name) => host.path.join(options.outputDir, name));
  const ofModel = MODEL_FILES.map((name) => host.path.join(modelFolderOf(options), name));
  return [...ofRun, ...ofModel].filter((file) => host.kindOf(file));
}

/** A run must not replace the model that it starts from. */
function refuseOwnModel(options: TrainOptions): void {
  if (!options.initFrom) return;
  const inside = (file: string): string => host.path.join(host.realPath(file), "/");
  const initial = inside(host.path.join(findModelFolder(options.initFrom), "config.json"));
  if (earlierFiles(options).some((file) => initial.startsWith(inside(file))))
    throw new UsageError(
      `This run would replace ${options.initFrom}, which it starts from. Choose another folder for it.`,
    );
}

/** Whether a run has recorded its options in this folder. */
export function holdsRun(outputDir: string): boolean {
  return host.kindOf(host.path.join(outputDir, OPTIONS_FILE)) !== undefined;
}

function recordedOptions(outputDir: string): Partial<TrainOptions> {
  const file = host.path.join(outputDir, OPTIONS_FILE);
  return optionsIn(readJson(file, 100_000), file);
}

/** The options of the run whose folder this is, or in whose folder this model lies. */
export function optionsOfModel(given: string): Partial<TrainOptions> {
  const run = [given, host.path.join(findModelFolder(given), "..")].find(holdsRun);
  return run ? recordedOptions(run) : {};
}

/** The options of the run to make: the given ones or, when resuming, the recorded ones. It writes nothing. */
export function settleOptions(
  given: Partial<TrainOptions>,
  { resume, overwrite }: { resume?: boolean; overwrite?: boolean },
): TrainOptions {
  if (resume && overwrite) throw new UsageError("Give --resume or --overwrite, not both.");
  const { outputDir } = { ...DEFAULTS, ...(given.debug && DEBUG_DEFAULTS), ...given };
  if (!resume || !holdsRun(outputDir)) {
    const options = completeOptions(withInitialModel(given));
    refuseOwnModel(options);
    const [earlier] = earlierFiles(options);
    if (!earlier || overwrite) return options;
    throw new UserError(
      `${earlier} is there from an earlier run. Go on with --resume, replace it with --overwrite, or choose another folder.`,
    );
  }
  const recorded = recordedOptions(outputDir);
  for (const [key, value] of Object.entries(given)) {
    const before = recorded[key as keyof TrainOptions];
    if (value === before || MAY_CHANGE.includes(key)) continue;
    throw new UsageError(
      `This run began with ${flagOf(key)} ${before ?? "unset"}, and can't go on with ${value}. Leave that flag out, or start a new run.`,
    );
  }
  return completeOptions({ ...recorded, ...given, outputDir });
}

/** With fewer tokens, a shard doesn't pay back a thread's fixed time for a batch. */
const MIN_TOKENS_PER_WORKER = 512;
const TOKENS_IN_A_SENTENCE = 12;

/** The number of workers that was given or recorded, or else the one that suits the options on this machine. */
export function workersFor(
  given: Partial<TrainOptions>,
  controls: { resume?: boolean; overwrite?: boolean },
  most = usualThreadCount(),
): number {
  const options = settleOptions(checkOptions(given), controls);
  if (given.workers !== undefined || (controls.resume && holdsRun(options.outputDir))) return options.workers;
  const { batchSize, tokensPerBatch, gradientAccumulationSteps } = options;
  const tokens = (batchSize ? batchSize * TOKENS_IN_A_SENTENCE : tokensPerBatch) * gradientAccumulationSteps;
  return Math.min(Math.max(1, Math.floor(tokens / MIN_TOKENS_PER_WORKER)), most);
}

/** Keeps other runs out of this one's folder, and out of its model's. */
export async function lockRun({ outputDir, modelFile }: TrainOptions): Promise<Lock> {
  const locks: Lock[] = [];
  const release = (): void => locks.forEach((lock) => lock.release());
  try {
    for (const folder of new Set([modelFile ?? outputDir, outputDir].map((it) => host.path.resolve(it))))
      locks.push(await host.lock(folder));
  } catch (error) {
    release();
    throw error;
  }
  return { renew: () => locks.forEach((lock) => lock.renew()), release };
}

/** Records the options and, for a run that starts from nothing, clears what an earlier one left. */
export function claimFolder(options: TrainOptions, { overwrite }: { overwrite?: boolean }): void {
  const replaced = overwrite ? earlierFiles(options) : [];
  replaced.forEach(host.refuseInput);
  replaced.forEach(host.remove);
  const flags = Object.entries(options).map(([key, value]) => [flagOf(key).slice(2), value]);
  host.write(
    host.path.join(options.outputDir, OPTIONS_FILE),
    `${JSON.stringify({ ...FORMAT, ...Object.fromEntries(flags) }, null, 2)}\n`,
  );
}
