// The weights and the optimizer's state, and the one step that changes them.
import { UserError } from "../../shared/errors";
import type { IdPair } from "../model/batch";
import type { ModelConfig } from "../model/config";
import { toArrays, toTensors } from "../model/files";
import type { Arrays } from "../../tensor/safetensors";
import { flatten, unflatten, type NamedTensors } from "../model/weights";
import { tf, type Tensor } from "../../tensor";
import { multiplyAdd, rowDots } from "../../tensor/kernels/portable";
import { copyInto } from "../../tensor/loops/machine";
import { createDifferentiator, shareOut, type Gradient, type Share, type TrainingSlots } from "./gradient";
import { firstWeights, learnedShapes, modelWeights } from "./lora";
import { createOptimizer } from "./optimizers";
import type { TrainOptions } from "./options";
import { orthogonalizeAll } from "./orthogonalize";
import { peakRate } from "./schedule";
import type { GradientWorker } from "./workers";

export interface LearnerState {
  /** What is learned: the model's weights, or under LoRA the thin matrices. */
  weights: Arrays;
  optimizer: Arrays;
  /** Under LoRA, the model that is adapted. */
  frozen?: Arrays;
}

export interface Learner {
  /** Learns from these batches together. A step that fails changes nothing. */
  step(batches: IdPair[][], rate: number, step: number): Promise<{ loss: number; gradientNorm: number }>;
  /** The model's present weights. They last until the next step. */
  weights(): NamedTensors;
  state(): LearnerState;
  /** Frees the tensors, and stops the workers. */
  dispose(): Promise<void>;
}

/**
 * Starts from what `saved` has, and otherwise from what the seed gives. `workers` take the shares of a step after
 * the first. Without them this thread takes all in turn, with the same result.
 */
export function createLearner(
  slots: TrainingSlots,
  config: ModelConfig,
  options: TrainOptions,
  {
    saved = {},
    workers = [],
    chances,
  }: { saved?: Partial<LearnerState>; workers?: GradientWorker[]; chances?: number[] } = {},
): Learner {
  const shapes = learnedShapes(config, options);
  const optimizer = createOptimizer(shapes, options);
  const peak = peakRate(options, config);
  const frozen = saved.frozen && toTensors(saved.frozen);
  const own = createDifferentiator(slots, config, options, frozen, chances);
  let named = saved.weights ? toTensors(saved.weights) : firstWeights(config, options);
  let merged: NamedTensors | undefined;
  let flat = flatten(Object.values(named));
  let state: NamedTensors = saved.optimizer
    ? toTensors(saved.optimizer)
    : Object.fromEntries(
        Object.entries(optimizer.stateShapes).map(([name, shape]) => [name, tf.zeros(shape)]),
      );

  /** In the first step the threads take turns: see threads.ts. */
  let isFirstStep = true;
  /** The arrays in which the workers' last gradients came. */
  const returned: Float32Array[] = [];

  /** The gradients of the shares that go to the workers, in order. */
  async function delegate(shares: Share[]): Promise<Gradient<Float32Array>[]> {
    const jobs: Promise<Gradient<Float32Array>>[] = [];
    for (const [i, share] of shares.entries()) {
      const flatWeights = copyInto(returned.pop() ?? new Float32Array(flat.size), flat);
      jobs.push(workers[i].run({ flatWeights, share }));
      if (isFirstStep) await jobs[i];
    }
    const done = await Promise.all(jobs);
    returned.push(...done.map(({ gradient }) => gradient));
    return done;
  }

  /** The mean loss over every label in the batches, and its flat gradient. */
  async function differentiate(batches: IdPair[][], step: number): Promise<Gradient> {
    const shares = shareOut(batches, options.workers, step);
    const delegated = delegate(shares.splice(1, workers.length));
    if (isFirstStep) await delegated;
    const parts: Gradient[] = [];
    try {
      for (const share of shares) parts.push(own.differentiate(named, share));
      for (const { loss, gradient } of await delegated) parts.push({ loss, gradient: tf.tensor1d(gradient) });
      return {
        loss: parts.reduce((sum, part) => sum + part.loss, 0),
        gradient: tf.tidy(() => parts.map((part) => part.gradient.clone()).reduce((a, b) => a.add(b))),
      };
    } finally {
      tf.dispose(parts.map((part) => part.gradient));
      await delegated.catch(() => {}); // if both threads fail, this one's error is the one to show
    }
  }

  /** The gradient, shortened to the length that the options allow, and the length that it had. */
  function clip(
    { loss, gradient }: Gradient,
    rate: number,
    step: number,
  ): { clipped: Tensor; gradientNorm: number } {
    const gradientNorm = Math.sqrt(tf.tidy(() => rowDots(gradient, gradient).dataSync()[0]));
    if (!Number.isFinite(loss + gradientNorm)) {
      const [what, value] = Number.isFinite(loss) ? ["gradient", gradientNorm] : ["loss", loss];
      throw new UserError(
        `The ${what} became ${value} at step ${step}, at a learning rate of ${rate.toPrecision(2)}. Checkpoints and the best model ` +
          "so far are untouched. NaN or infinity usually means that --lr is too high or the warm-up too short.",
      );
    }
    const tooLong = options.clipGrad > 0 && gradientNorm > options.clipGrad;
    return {
      clipped: tf.tidy(() => (tooLong ? gradient.mul(options.clipGrad / gradientNorm) : gradient.clone())),
      gradientNorm,
    };
  }

  /** The weights and the optimizer's state after a step along this gradient. */
  async function move(whole: Gradient, rate: number, step: number) {
    const made: tf.TensorContainer[] = [whole.gradient];
    const lasting = <T extends tf.TensorContainer>(value: T): T => (made.push(value), value);
    try {
      const { clipped: gradient, gradientNorm } = lasting(clip(whole, rate, step));
      const prepared = lasting(tf.tidy(() => optimizer.prepare?.(gradient, state)));
      const orthogonal = lasting(
        prepared ? await orthogonalizeAll(prepared.directions, options, isFirstStep ? [] : workers) : {},
      );
      return tf.tidy(() => {
        const proposal = optimizer.propose({
          weights: flat,
          gradient: prepared?.left ?? gradient,
          state: { ...state, ...prepared?.momenta },
          rate,
          schedule: rate / peak,
          step,
          orthogonal,
        });
        const moved = multiplyAdd(flat, tf.scalar(1 - rate * options.weightDecay), proposal.change);
        return { flat: moved, named: unflatten(moved, shapes), state: proposal.state, gradientNorm };
      });
    } finally {
      tf.dispose(made);
    }
  }

  return {
    async step(batches, rate, step) {
      const whole = await differentiate(batches, step);
      const next = await move(whole, rate, step);
      isFirstStep = false;
      tf.dispose([flat, named, state, merged]);
      ({ flat, named, state } = next);
      merged = undefined;
      return { loss: whole.loss, gradientNorm: next.gradientNorm };
    },
    weights: () => (frozen ? (merged ??= modelWeights(named, frozen)) : named),
    state: () => ({ weights: toArrays(named), optimizer: toArrays(state), frozen: saved.frozen }),
    async dispose() {
      tf.dispose([flat, named, state, merged, frozen]);
      own.dispose();
      await Promise.all(workers.map((worker) => worker.stop()));
    },
  };
}
