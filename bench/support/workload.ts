// A model at its first weights, with its batches, in a form that we and our peers can both train.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { packagePath } from "../../dist/lab/shared/node/paths";
import type { IdPair } from "../../dist/lab/translation/model/batch";
import type { ModelConfig } from "../../dist/lab/translation/model/config";
import { saveModel } from "../../dist/lab/storage/model-files";
import { threadStarter } from "../../dist/lab/tensor/threads";
import { configFor, prepareData, type Corpus } from "../../dist/lab/runs/data";
import { planBatches } from "../../dist/lab/translation/train/batches";
import { createLearner, type Learner } from "../../dist/lab/translation/train/learner";
import { completeOptions } from "../../dist/lab/runs/options/rules";
import type { TrainOptions } from "../../dist/lab/translation/train/options";
import { samplingProbabilities } from "../../dist/lab/translation/train/shortlist";
import { startWorkers } from "../../dist/lab/runs/threads/training";
import * as slots from "../../dist/solutions/src";
import { runPeer } from "./peer";

export interface Workload {
  options: TrainOptions;
  config: ModelConfig;
  /** The folder of the model at its first weights. */
  model: string;
  batches: IdPair[][];
  probabilities?: number[];
  /** A new learner at those weights, with the options' workers. */
  learner(): Promise<Learner>;
}

const temporary = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-bench-"));
process.on("exit", () => fs.rmSync(temporary, { recursive: true, force: true }));

/** A new folder, which goes when the benchmark ends. */
export function scratch(): string {
  return fs.mkdtempSync(temporary + path.sep);
}

/** Runs the real command, and gives what it prints. */
export function mtlab(args: string[], input = ""): string {
  return execFileSync(process.execPath, [packagePath("lab/bin/mtlab.js"), ...args], {
    input,
    encoding: "utf8",
    stdio: ["pipe", "pipe", "inherit"],
  });
}

/** The flags are those of `mtlab bleu`. */
export function scoreLines(
  lines: string,
  reference: string,
  ...flags: string[]
): { score: number; signature: string } {
  return JSON.parse(mtlab(["bleu", reference, "--json", ...flags], lines));
}

/** The BLEU of a model's translation of `source`. The flags are those of `mtlab translate`. */
export function measureBleu(model: string, source: string, reference: string, ...flags: string[]): number {
  const translations = mtlab(["translate", "--model-file", model, "--input-file", source, ...flags]);
  return scoreLines(translations, reference).score;
}

/** The batches of the first `steps` steps of a run on `corpus`, by default Tatoeba. */
export async function prepareWorkload(
  given: Partial<TrainOptions>,
  steps: number,
  corpus?: Corpus,
): Promise<Workload> {
  const options = completeOptions(given);
  const data = await prepareData(options, { corpus }, console.error);
  const [config, plan, model] = [configFor(options, data), planBatches(data, options), scratch()];
  const probabilities = samplingProbabilities(data.train, config.targetVocabSize, options.shortlist);
  async function learner(): Promise<Learner> {
    const workers = startWorkers({ config, options, probabilities }, await threadStarter());
    return createLearner(slots, config, options, { workers, probabilities });
  }
  const first = createLearner(slots, config, options);
  const tokenizers = { source: data.vocabularies.source.json(), target: data.vocabularies.target.json() };
  saveModel(model, { config, weights: (await first.state()).weights, tokenizers });
  await first.dispose();
  const batches: IdPair[][] = [];
  for (let step = 1; step <= steps; step++) batches.push(...(await plan.batchesOf(step)));
  return { options, config, model, learner, batches, probabilities };
}

/** Has PyTorch train on the workload. `ends` holds the seconds from the start to the end of each step. */
export function trainInPyTorch(
  { options, model, batches, probabilities }: Workload,
  more: { seconds?: number; saveTo?: string; firstGradients?: string } = {},
): { losses: number[]; ends: number[] } {
  // Later epochs repeat the pairs, so each is sent once.
  const keyOf = ({ source, target }: IdPair): string => `${source};${target}`;
  const pairs = [...new Map(batches.flat().map((pair) => [keyOf(pair), pair])).values()];
  const indexOf = new Map(pairs.map((pair, i) => [keyOf(pair), i]));
  return runPeer("torch_train", {
    options,
    model,
    pairs,
    probabilities,
    batches: batches.map((batch) => batch.map((pair) => indexOf.get(keyOf(pair)))),
    ...more,
  });
}
