// Data parallelism on threads. Each computes the gradient of a shard of the step, and then a part of Muon's work.
import { tf } from "../../tensor";
import { copyInto } from "../../tensor/loops/machine";
import type { Arrays } from "../../tensor/safetensors";
import type { StartThread, Thread } from "../../tensor/threads";
import type { ModelConfig } from "../../translation/model/config";
import { mapValues, toArrays, toTensors, type NamedTensors } from "../../translation/model/weights";
import { addGradients, createDifferentiator } from "../../translation/train/gradient";
import type { Gradient, Shard, TrainingSlots } from "../../translation/train/gradient";
import type { Workers } from "../../translation/train/learner";
import { learnedShapes } from "../../translation/train/lora";
import type { TrainOptions } from "../../translation/train/options";
import { orthogonalize } from "../../translation/train/orthogonalize";
import { splitShard } from "./shards";

export interface WorkerSetup {
  config: ModelConfig;
  options: TrainOptions;
  frozen?: Arrays;
  probabilities?: number[];
}

/** The array of weights comes back with the gradient in it. */
type GradientJob = { flatWeights: Float32Array; shard: Shard };
type MuonJob = { stacks: Arrays };
type TrainingThread = Thread<GradientJob, Gradient<Float32Array>> & Thread<MuonJob, Arrays>;

/** Without `startThread`, this thread does the work of all `options.workers` in turn, with the same result. */
export function startWorkers(setup: WorkerSetup, startThread?: StartThread): Workers | undefined {
  const { options } = setup;
  if (options.workers === 1) return undefined;
  const threads: TrainingThread[] = [];
  while (startThread && threads.length < options.workers - 1)
    threads.push(startThread<object, never>("train", setup));
  return {
    gradient: parallelGradient(threads, options),
    orthogonalize: parallelOrthogonalize(threads, options),
    stop: () => Promise.all(threads.map((thread) => thread.stop())),
  };
}

function parallelGradient(threads: TrainingThread[], { workers }: TrainOptions): Workers["gradient"] {
  const freeList: Float32Array[] = [];

  async function delegate(shards: Shard[], weights: tf.Tensor): Promise<Gradient<Float32Array>[]> {
    const jobs = shards.map((shard, i) => {
      const flatWeights = copyInto(freeList.pop() ?? new Float32Array(weights.size), weights);
      return threads[i].run({ flatWeights, shard });
    });
    const results = await Promise.all(jobs);
    freeList.push(...results.map(({ gradient }) => gradient));
    return results;
  }

  return async (whole, flatWeights, differentiate) => {
    const shards = splitShard(whole, workers);
    const delegated = delegate(shards.splice(1, threads.length), flatWeights);
    const parts: Gradient[] = [];
    try {
      for (const shard of shards) parts.push(differentiate(shard));
      for (const { loss, gradient } of await delegated)
        parts.push({ loss: tf.scalar(loss[0]), gradient: tf.tensor1d(gradient) });
      return tf.tidy(() => mapValues(parts.reduce(addGradients), (sum) => sum.clone()) as Gradient);
    } finally {
      tf.dispose(parts);
      await delegated.catch(() => {}); // if both threads fail, this one's error is the one to show
    }
  };
}

/** Each matrix is orthogonalized by itself, so every stack is cut into a part for each worker. */
function parallelOrthogonalize(threads: TrainingThread[], options: TrainOptions): Workers["orthogonalize"] {
  const { workers } = options;
  return async (stacks) => {
    const whole = toArrays(stacks);
    const parts = Array.from({ length: workers }, (): Arrays => ({}));
    const destinations = new Map<object, Float32Array>();
    Object.entries(whole).forEach(([key, { shape, values }], turn) => {
      const [count, rows, columns] = shape;
      for (let i = 0; i < workers; i++) {
        const from = Math.floor((count * i) / workers);
        const to = Math.floor((count * (i + 1)) / workers);
        if (to === from) continue;
        const destination = values.subarray(from * rows * columns, to * rows * columns);
        const part = { shape: [to - from, rows, columns], values: destination.slice() };
        parts[(i + turn) % workers][key] = part; // the workers take turns at getting the larger part
        destinations.set(part, destination);
      }
    });
    const delegated = Promise.all(threads.map((thread, i) => thread.run({ stacks: parts[i] })));
    delegated.catch(() => {}); // if this thread fails too, its error is the one to show
    const own = parts.slice(threads.length).map((part) => orthogonalizeArrays(part, options));
    for (const [i, results] of [...(await delegated), ...own].entries())
      for (const [key, { values }] of Object.entries(results)) destinations.get(parts[i][key])?.set(values);
    return toTensors(whole);
  };
}

function orthogonalizeArrays(stacks: Arrays, { precision }: TrainOptions): Arrays {
  const tensors = toTensors(stacks);
  const results = orthogonalize(tensors, precision);
  const arrays = toArrays(results);
  tf.dispose([tensors, results]);
  return arrays;
}

/** What a further thread does with a job. */
export function trainingWork(
  slots: TrainingSlots,
  setup: WorkerSetup,
): (job: GradientJob | MuonJob) => object {
  const { config, options, probabilities } = setup;
  const frozen = setup.frozen && toTensors(setup.frozen);
  const { differentiate } = createDifferentiator(slots, config, options, frozen, probabilities);
  const shapes = learnedShapes(config, options);
  return (job) => {
    if ("stacks" in job) return orthogonalizeArrays(job.stacks, options);
    const { flatWeights, shard } = job;
    let end = 0;
    const weights: NamedTensors = {};
    for (const [name, shape] of Object.entries(shapes))
      weights[name] = tf.tensor(flatWeights.subarray(end, (end += tf.util.sizeFromShape(shape))), shape);
    const { loss, gradient } = differentiate(weights, shard);
    const result = { loss: copyInto(new Float32Array(1), loss), gradient: copyInto(flatWeights, gradient) };
    tf.dispose([weights, loss, gradient]);
    return result;
  };
}
