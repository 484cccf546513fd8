// Target tokens a second in training, beside a peer on the same batches and cores:
//   mtlab data tatoeba; npm run bench -- training [native] [wasm]
import "../dist/lab/shared/node/install-host";
import { shareCoresAmong } from "../dist/lab/shared/node/native-loops";
import { countLabels } from "../dist/lab/translation/model/batch";
import { tf, useBackend, type BackendName } from "../dist/lab/tensor";
import { usualThreadCount } from "../dist/lab/tensor/threads";
import { median, secondsOf } from "./support/peer";
import { report, saveRun } from "./support/results";
import { prepareWorkload, trainInPyTorch, type Workload } from "./support/workload";

const MODEL = {
  nLayers: 4,
  embedDim: 128,
  hiddenDim: 256,
  vocabSize: 8000,
  tokensPerBatch: 2048,
  optimizer: "adam",
  lr: 1e-4,
} as const;
const RUN = { warmUp: 10, steps: 30, rounds: 3 };
const TARGETS = { native: 1.25, wasm: 0.75 };

/** The seconds that we take for the batches after the first `warmUp`. */
async function ourSeconds(workload: Workload, warmUp: number): Promise<number> {
  const learner = await workload.learner();
  let start = 0;
  for (const [i, batch] of workload.batches.entries()) {
    if (i === warmUp) start = performance.now();
    await learner.step([batch], MODEL.lr, i + 1);
  }
  const seconds = (performance.now() - start) / 1000;
  await learner.dispose();
  return seconds;
}

/** Operations in the products with weights, forwards and backwards, for real tokens only. */
function operationsOf({ config, batches }: Workload, warmUp: number): number {
  const { embedDim: d, hiddenDim: f, encoderLayers, decoderLayers, targetVocabSize } = config;
  const perSource = encoderLayers * (4 * d * d + 2 * d * f) + decoderLayers * 2 * d * d;
  const perTarget = decoderLayers * (6 * d * d + 2 * d * f) + d * targetVocabSize;
  const pairs = batches.slice(warmUp).flat();
  return (
    6 *
    pairs.reduce(
      (sum, { source, target }) => sum + (source.length + 1) * perSource + (target.length + 1) * perTarget,
      0,
    )
  );
}

/** The best GFLOP/s of one worker's cores. Which shape runs fastest depends on the processor's caches. */
function peakRate(): number {
  const rates = [128, 256, 1000].map((inner) => {
    const [a, b] = [tf.ones([1000, inner]), tf.ones([inner, 1000])];
    const best = Math.min(...Array.from({ length: 10 }, () => secondsOf(() => a.matMul(b).dispose())));
    return (2 * 1000 * inner * 1000) / best / 1e9;
  });
  return Math.max(...rates);
}

function reportRatio(
  backend: BackendName,
  workload: Workload,
  warmUp: number,
  ours: number,
  theirs: number,
  target: number,
): void {
  const tokens = countLabels(workload.batches.slice(warmUp).flat());
  report(
    `Speed on ${backend}, over PyTorch's`,
    `${(tokens / ours).toFixed(0)} against ${(tokens / theirs).toFixed(0)} tokens/s`,
    theirs / ours,
    "≥",
    target,
  );
  const peak = workload.options.workers * peakRate();
  report(
    `GFLOP/s on ${backend}`,
    `large products alone reach ${peak.toFixed(0)}`,
    operationsOf(workload, warmUp) / ours / 1e9,
  );
}

async function compare(backend: keyof typeof TARGETS): Promise<void> {
  const workers = usualThreadCount();
  shareCoresAmong(workers);
  await useBackend(backend);
  const workload = await prepareWorkload({ ...MODEL, workers }, RUN.warmUp + RUN.steps);
  const rounds: number[][] = [];
  while (rounds.length < RUN.rounds) {
    const { ends } = trainInPyTorch(workload);
    rounds.push([await ourSeconds(workload, RUN.warmUp), ends[ends.length - 1] - ends[RUN.warmUp - 1]]);
  }
  const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
  reportRatio(backend, workload, RUN.warmUp, ours, theirs, TARGETS[backend]);
}

async function main(chosen: string[]): Promise<void> {
  for (const backend of ["native", "wasm"] as const)
    if (chosen.length === 0 || chosen.includes(backend)) await compare(backend);
}

void main(process.argv.slice(2)).then(() => saveRun("training"));
