// PyTorch as an independent judge of our loss, our gradients and ten steps of each optimizer, on both backends:
//   npm run bench -- oracles [OPTIMIZER]
import "../dist/lab/shared/node/install-host";
import path from "node:path";
import { everydaySentences } from "../dist/lab/text/corpus";
import { pairTensors } from "../dist/lab/translation/model/batch";
import { loadModel, readArrays } from "../dist/lab/storage/model-files";
import { toArrays } from "../dist/lab/translation/model/weights";
import type { Arrays } from "../dist/lab/tensor/safetensors";
import { weightShapes } from "../dist/lab/translation/model/weights";
import { useBackend, type BackendName } from "../dist/lab/tensor";
import { backpropagate } from "../dist/lab/tensor/backpropagate";
import type { TrainOptions } from "../dist/lab/translation/train/options";
import * as slots from "../dist/solutions/src";
import { report, saveRun } from "./support/results";
import { prepareWorkload, scratch, trainInPyTorch } from "./support/workload";

const MODEL = {
  nLayers: 2,
  embedDim: 32,
  hiddenDim: 48,
  vocabSize: 300,
  tokensPerBatch: 300,
  dropout: 0,
  weightDecay: 0.1,
  workers: 2,
};
const CASES: Partial<TrainOptions>[] = [
  { optimizer: "adam", lr: 0.003 },
  { optimizer: "muon", lr: 0.003, init: "xavier" },
  { optimizer: "adafactor", lr: 0.01, norm: "post", embeddings: "untied" },
];

/**
 * The largest difference between two sets of arrays. Attention ignores a key's bias, so its gradient is
 * rounding noise, which an optimizer scales up into steps in no particular direction. It is left out.
 */
function largestDifference(ours: Arrays, theirs: Arrays): number {
  const names = Object.keys(ours).filter((name) => !name.endsWith("key.bias"));
  return Math.max(
    ...names.map((name) =>
      ours[name].values.reduce(
        (most, value, i) => Math.max(most, Math.abs(value - theirs[name].values[i])),
        0,
      ),
    ),
  );
}

async function compare(backend: BackendName, options: Partial<TrainOptions>): Promise<void> {
  await useBackend(backend);
  const workload = await prepareWorkload({ ...MODEL, ...options }, 10, {
    train: everydaySentences(),
    valid: everydaySentences(),
  });
  const [firstGradients, saveTo] = [path.join(scratch(), "gradients"), path.join(scratch(), "weights")];
  const { losses } = trainInPyTorch(workload, { firstGradients, saveTo });
  const theirs = (file: string): Arrays => readArrays(file, weightShapes(workload.config));
  const what = `${backend}, ${options.optimizer}, ${workload.options.norm}-norm`;

  const { model, weights } = loadModel(workload.model);
  const { source, target, labels } = pairTensors(workload.batches[0]);
  const { value, gradients } = backpropagate(
    () => slots.smoothedLoss(slots.transformer(model, source, target), labels, 0.1),
    Object.values(weights),
  );
  const named = toArrays(Object.fromEntries(Object.keys(weights).map((name, i) => [name, gradients[i]])));
  report("Difference in the loss", what, Math.abs(value.dataSync()[0] - losses[0]), "≤", 1e-5);
  report(
    "Largest difference in a gradient",
    what,
    largestDifference(named, theirs(firstGradients)),
    "≤",
    1e-5,
  );

  const learner = await workload.learner();
  for (const [i, batch] of workload.batches.entries())
    await learner.step([batch], options.lr as number, i + 1);
  report(
    "Largest difference in a weight after ten steps",
    what,
    largestDifference((await learner.state()).weights, theirs(saveTo)),
    "≤",
    1e-4,
  );
  await learner.dispose();
}

async function main(): Promise<void> {
  for (const backend of ["native", "wasm"] as const)
    for (const options of CASES.filter((it) => it.optimizer === (process.argv[2] ?? it.optimizer)))
      await compare(backend, options);
}

void main().then(() => saveRun("oracles"));
