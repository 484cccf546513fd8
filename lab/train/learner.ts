// The weights and the optimizer's state, and the one step that changes them.
import { UserError } from "../io/errors";
import { seededRandom } from "../math/random";
import { countLabels, pairTensors, type IdPair } from "../model/batch";
import type { ModelConfig } from "../model/config";
import { toArrays, toTensors } from "../model/files";
import type { Arrays } from "../model/safetensors";
import type { Slots } from "../model/slots";
import { assembleModel, initialWeights, weightShapes, type NamedTensors } from "../model/weights";
import { tf, type Tensor } from "../tensor";
import { backpropagate } from "../tensor/backpropagate";
import { createDropout } from "../tensor/dropout";
import { withProductPrecision } from "../tensor/native-kernels";
import { flatten, unflatten } from "./flat";
import { createOptimizer } from "./optimizers";
import type { TrainOptions } from "./options";

export interface LearnerState {
  weights: Arrays;
  optimizer: Arrays;
}

export interface Learner {
  /** Learns from these batches together. A step that fails changes nothing. */
  step(batches: IdPair[][], rate: number, step: number): { loss: number; gradientNorm: number };
  /** The present weights. They last until the next step. */
  weights(): NamedTensors;
  state(): LearnerState;
  dispose(): void;
}

/** Starts from `saved`, or else from the first weights that the seed gives. */
export function createLearner(
  slots: Pick<Slots, "transformer" | "smoothedLoss">,
  config: ModelConfig,
  options: TrainOptions,
  saved?: LearnerState,
): Learner {
  const shapes = weightShapes(config);
  const optimizer = createOptimizer(shapes, options);
  const dropout = createDropout(options.dropout, options.seed);
  let named = saved
    ? toTensors(saved.weights)
    : initialWeights(config, seededRandom(options.seed, "weights"));
  let flat = flatten(Object.values(named));
  let state: NamedTensors = saved
    ? toTensors(saved.optimizer)
    : Object.fromEntries(
        Object.entries(optimizer.stateShapes).map(([name, shape]) => [name, tf.zeros(shape)]),
      );

  /** The mean loss over every label in the batches, and its flat gradient. */
  function differentiate(batches: IdPair[][], step: number): { loss: number; gradient: Tensor } {
    const random = seededRandom(options.seed, "dropout", step);
    const model = assembleModel(config, named, (x) => dropout.apply(x, random));
    const labelCount = countLabels(batches.flat());
    let loss = 0;
    let sum: Tensor | undefined;
    for (const batch of batches) {
      const earlier = sum;
      sum = tf.tidy(() => {
        const { source, target, labels } = pairTensors(batch);
        const share = countLabels(batch) / labelCount;
        const lossOfBatch = (): Tensor =>
          slots
            .smoothedLoss(slots.transformer(model, source, target), labels, options.labelSmoothing)
            .mul(share);
        const { value, gradients } = backpropagate(lossOfBatch, Object.values(named));
        loss += value;
        return earlier ? earlier.add(flatten(gradients)) : flatten(gradients);
      });
      earlier?.dispose();
    }
    return { loss, gradient: sum as Tensor };
  }

  return {
    step(batches, rate, step) {
      const next = tf.tidy(() => {
        const { loss, gradient } = withProductPrecision(options.precision, () =>
          differentiate(batches, step),
        );
        const gradientNorm = Math.sqrt(tf.tidy(() => gradient.square().sum().dataSync()[0]));
        if (!Number.isFinite(loss + gradientNorm)) {
          const [what, value] = Number.isFinite(loss) ? ["gradient", gradientNorm] : ["loss", loss];
          throw new UserError(
            `The ${what} became ${value} at step ${step}, at a learning rate of ${rate.toPrecision(2)}. Checkpoints and the best model ` +
              "so far are untouched. NaN or infinity usually means that --lr is too high or the warm-up too short.",
          );
        }
        const tooLong = options.clipGrad > 0 && gradientNorm > options.clipGrad;
        const clipped = tooLong ? gradient.mul(options.clipGrad / gradientNorm) : gradient;
        const proposal = optimizer.propose({ weights: flat, gradient: clipped, state, rate, step });
        const decayed = options.weightDecay > 0 ? flat.mul(1 - rate * options.weightDecay) : flat;
        const moved = decayed.sub(proposal.change);
        return { flat: moved, named: unflatten(moved, shapes), state: proposal.state, loss, gradientNorm };
      });
      tf.dispose([flat, named, state]);
      ({ flat, named, state } = next);
      return { loss: next.loss, gradientNorm: next.gradientNorm };
    },
    weights: () => named,
    state: () => ({ weights: toArrays(named), optimizer: toArrays(state) }),
    dispose() {
      tf.dispose([flat, named, state]);
      dropout.dispose();
    },
  };
}
