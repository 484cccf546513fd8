// A checkpoint is a model's folder plus `optimizer.safetensors` and `state.json`. It is written under another
// name and then renamed, so one that exists is whole. Random state needs no saving: it follows from seed and step.
// Under LoRA the model holds a sum, whose two parts are in `lora.safetensors` and `frozen.safetensors`.
import { z } from "zod";
import { host } from "../../shared/host";
import { readFormat } from "../../shared/formats";
import type { ModelConfig } from "../../translation/model/config";
import { readArrays, readOwnModel, saveModel, type ModelFiles } from "../../storage/model-files";
import { checkpointFolder, checkpointsFolder, savedSteps } from "../../storage/run-model";
import { encodeSafetensors, type Arrays } from "../../tensor/safetensors";
import { weightShapes, type Shapes } from "../../translation/model/weights";
import type { LearnerState } from "../../translation/train/learner";
import { learnedShapes } from "../../translation/train/lora";
import { createOptimizer } from "../../translation/train/optimizers";
import type { TrainOptions } from "../../translation/train/options";

const FORMAT = { format: "mtlab-checkpoint", version: 1 };

/** The loop's `TrainingState`, and one field more. */
const stateSchema = z.object({
  step: z.number().int().min(0),
  seconds: z.number().min(0),
  validated: z.array(z.number().int()),
  best: z.object({ step: z.number().int(), perplexity: z.number(), bleu: z.number().optional() }).optional(),
  /** A hash of the training data, so that a run doesn't go on with another corpus unnoticed. */
  fingerprint: z.string(),
});
export type RunState = z.infer<typeof stateSchema>;

export interface Checkpoint {
  folder: string;
  config: ModelConfig;
  state: RunState;
  learner: LearnerState;
}

/** Saves a checkpoint, and only then removes the earlier ones, but for those of the steps in `keep`. */
export function saveCheckpoint(
  outputDir: string,
  model: ModelFiles,
  { weights, optimizer, frozen }: LearnerState,
  state: RunState,
  keep: number[],
): void {
  const folder = checkpointFolder(outputDir, state.step);
  const partial = host.path.join(checkpointsFolder(outputDir), "partial");
  const stateJson = `${JSON.stringify({ ...FORMAT, ...state }, null, 2)}\n`;
  if (host.kindOf(folder)) return host.write(host.path.join(folder, "state.json"), stateJson);
  const clear = (): void => host.remove(partial);
  try {
    clear();
    saveModel(partial, model);
    for (const [name, arrays] of Object.entries({ optimizer, ...(frozen && { lora: weights, frozen }) }))
      host.write(host.path.join(partial, `${name}.safetensors`), encodeSafetensors(arrays));
    host.write(host.path.join(partial, "state.json"), stateJson);
    host.rename(partial, folder);
    for (const step of savedSteps(outputDir).filter((step) => step !== state.step && !keep.includes(step))) {
      host.rename(checkpointFolder(outputDir, step), partial);
      clear();
    }
  } finally {
    clear();
  }
}

/** The run's latest checkpoint, if it has one. */
export function loadCheckpoint(options: TrainOptions): Checkpoint | undefined {
  const step = savedSteps(options.outputDir).at(-1);
  if (step === undefined) return undefined;
  const folder = checkpointFolder(options.outputDir, step);
  const format = { ...FORMAT, schema: stateSchema, maxBytes: 100e6, cure: "Restore it from a copy" };
  const state = readFormat(host.path.join(folder, "state.json"), format);
  const { config, arrays: model } = readOwnModel(folder);
  const read = (name: string, shapes: Shapes): Arrays =>
    readArrays(host.path.join(folder, `${name}.safetensors`), shapes);
  const shapes = learnedShapes(config, options);
  // LoRA changes no bias. Those of the model count, since reading it brings them up to date with its format.
  const biases = Object.fromEntries(Object.entries(model).filter(([name]) => name.endsWith(".bias")));
  const learner = {
    weights: options.loraRank ? read("lora", shapes) : model,
    optimizer: read("optimizer", createOptimizer(shapes, options).stateShapes),
    frozen: options.loraRank ? { ...read("frozen", weightShapes(config)), ...biases } : undefined,
  };
  return { folder, config, state, learner };
}

/** The mean of the weights in the checkpoints of these steps. */
export function averageCheckpoints(outputDir: string, steps: number[]): Arrays {
  const mean: Arrays = {};
  for (const step of steps) {
    const { arrays } = readOwnModel(checkpointFolder(outputDir, step));
    for (const [name, { shape, values }] of Object.entries(arrays)) {
      const sum = (mean[name] ??= { shape, values: new Float32Array(values.length) }).values;
      for (let i = 0; i < sum.length; i++) sum[i] += values[i] / steps.length;
    }
  }
  return mean;
}
