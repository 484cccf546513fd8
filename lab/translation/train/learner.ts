// The weights and the optimizer's state, and the step that changes them: gradient, clipping, update.
// All the weights are also kept end to end in one flat vector, so that an update is a few long operations.
import { UserError } from "../../shared/errors";
import { tf, type Tensor } from "../../tensor";
import { multiplyAdd, rowDots } from "../../tensor/kernels/portable";
import type { Arrays } from "../../tensor/safetensors";
import { countLabels, type IdPair } from "../model/batch";
import type { ModelConfig } from "../model/config";
import { download, flatten, mapValues, toTensors, unflatten, type NamedTensors } from "../model/weights";
import { createDifferentiator, type Gradient, type Shard, type TrainingSlots } from "./gradient";
import { firstWeights, learnedShapes, modelWeights } from "./lora";
import { createOptimizer, type Orthogonalizer } from "./optimizers";
import type { TrainOptions } from "./options";
import { peakRate } from "./schedule";

export interface LearnerState {
  /** What is learned: the model's weights, or under LoRA the low-rank matrices. */
  weights: Arrays;
  optimizer: Arrays;
  /** Under LoRA, the model that is adapted. */
  frozen?: Arrays;
}

export interface Learner {
  /** Learns from these batches together. A step that fails changes nothing. */
  step(batches: IdPair[][], rate: number, step: number): Promise<{ loss: number; gradientNorm: number }>;
  /** The model's present weights. They last until the next step. */
  weights(): Promise<NamedTensors>;
  state(): Promise<LearnerState>;
  dispose(): Promise<void>;
}

/** Does the two costly parts of a step in parallel. `lab/runs/threads` makes one; a learner works without. */
export interface Workers {
  gradient(shard: Shard, flatWeights: Tensor, differentiate: (shard: Shard) => Gradient): Promise<Gradient>;
  orthogonalize: Orthogonalizer;
  stop(): Promise<unknown>;
}

export interface LearnerSetup {
  /** What this lacks starts as the seed decides. */
  saved?: Partial<LearnerState>;
  /** Each piece's probability of being drawn for a shortlist. */
  probabilities?: number[];
  workers?: Workers;
}

export function createLearner(
  slots: TrainingSlots,
  config: ModelConfig,
  options: TrainOptions,
  { saved = {}, probabilities, workers }: LearnerSetup = {},
): Learner {
  const shapes = learnedShapes(config, options);
  const optimizer = createOptimizer(shapes, options, workers?.orthogonalize);
  const peak = peakRate(options, config);
  const frozen = saved.frozen && toTensors(saved.frozen);
  const differentiator = createDifferentiator(slots, config, options, frozen, probabilities);
  let weights = saved.weights ? toTensors(saved.weights) : firstWeights(config, options);
  let flatWeights = flatten(Object.values(weights));
  let state: NamedTensors = saved.optimizer
    ? toTensors(saved.optimizer)
    : mapValues(optimizer.stateShapes, (shape) => tf.zeros(shape));
  let merged: NamedTensors | undefined;

  const step: Learner["step"] = async (batches, rate, step) => {
    const temporaries: tf.TensorContainer[] = [];
    try {
      // 1. Run the model and the loss on the batches, and backpropagate.
      const shard = { batches, labelCount: countLabels(batches.flat()), seeds: [step] };
      const differentiate = (part: Shard): Gradient => differentiator.differentiate(weights, part);
      const result = await (workers?.gradient(shard, flatWeights, differentiate) ?? differentiate(shard));
      const { gradient } = result;
      const squares = rowDots(gradient, gradient);
      temporaries.push(result, squares);
      // On a GPU, this is the one place where a step waits for numbers.
      const [loss] = await result.loss.data();
      const gradientNorm = Math.sqrt((await squares.data())[0]);

      // 2. Clip the gradient, so that one bad batch can't throw the weights far.
      assertFinite(loss, gradientNorm, rate, step);
      const isTooLong = options.clipGrad > 0 && gradientNorm > options.clipGrad;
      const clipped = isTooLong ? tf.tidy(() => gradient.mul(options.clipGrad / gradientNorm)) : gradient;
      temporaries.push(clipped);

      // 3. Ask the optimizer how each weight should change.
      const schedule = rate / peak;
      const update = await optimizer.update({ flatWeights, gradient: clipped, state, rate, schedule, step });
      temporaries.push(update.change);

      // 4. Decay the weights, and add that change.
      const decay = 1 - rate * options.weightDecay;
      const next = tf.tidy(() => multiplyAdd(flatWeights, tf.scalar(decay), update.change));
      const nextWeights = unflatten(next, shapes);
      temporaries.push(flatWeights, weights, state, merged);
      flatWeights = next;
      weights = nextWeights;
      state = update.state;
      merged = undefined;
      return { loss, gradientNorm };
    } finally {
      tf.dispose(temporaries);
    }
  };

  return {
    step,
    weights: async () => (frozen ? (merged ??= modelWeights(weights, frozen)) : weights),
    state: async () => ({
      weights: await download(weights),
      optimizer: await download(state),
      frozen: saved.frozen,
    }),
    async dispose() {
      tf.dispose([flatWeights, weights, state, merged, frozen]);
      differentiator.dispose();
      await workers?.stop();
    },
  };
}

function assertFinite(loss: number, gradientNorm: number, rate: number, step: number): void {
  if (Number.isFinite(loss + gradientNorm)) return;
  const problem = Number.isFinite(loss) ? `gradient became ${gradientNorm}` : `loss became ${loss}`;
  throw new UserError(
    `The ${problem} at step ${step}, at a learning rate of ${rate.toPrecision(2)}. Checkpoints and the best model ` +
      "so far are untouched. NaN or infinity usually means that --lr is too high or the warm-up too short.",
  );
}
