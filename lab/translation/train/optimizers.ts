// Adam, Muon and Adafactor, as functions from the old weights and state to the new. Each equals PyTorch's.
import { tf, type Tensor } from "../../tensor";
import { divideBySqrt, movingAverage } from "../../tensor/kernels/portable";
import { countWeights, flatten, unflatten, type NamedTensors, type Shapes } from "../model/weights";
import type { TrainOptions } from "./options";
import { orthogonalize } from "./orthogonalize";

interface Inputs {
  flatWeights: Tensor;
  gradient: Tensor;
  state: NamedTensors;
  rate: number;
  /** `rate` as a fraction of its peak. */
  schedule: number;
  /** Counted from 1. */
  step: number;
}

/** What to add to the flat weights, and the optimizer's new state. */
type Update = { change: Tensor; state: NamedTensors };

export interface Optimizer<Result = Update | Promise<Update>> {
  /** What it remembers between steps. All of it starts at zero. */
  stateShapes: Shapes;
  update(inputs: Inputs): Result;
}

export type Orthogonalizer = (stacks: NamedTensors) => NamedTensors | Promise<NamedTensors>;

function adam(shapes: Shapes, { adamBeta1, adamBeta2, adamEpsilon }: TrainOptions): Optimizer<Update> {
  const size = countWeights(shapes);
  return {
    stateShapes: { mean: [size], meanSquare: [size] },
    update: ({ gradient, state, rate, step }) =>
      tf.tidy(() => {
        const mean = movingAverage(state.mean, gradient, adamBeta1);
        const meanSquare = tf.tidy(() => movingAverage(state.meanSquare, gradient.square(), adamBeta2));
        // Bias correction: both means start at 0, so at first they are too small by these factors.
        const meanBias = 1 - adamBeta1 ** step;
        const rootBias = Math.sqrt(1 - adamBeta2 ** step);
        const direction = divideBySqrt(mean, meanSquare, adamEpsilon * rootBias);
        return { change: direction.mul((-rate * rootBias) / meanBias), state: { mean, meanSquare } };
      }),
  };
}

/**
 * Jordan et al. (2024): a layer's matrix moves along its momentum, orthogonalized, so that rare directions learn
 * as fast as common ones. Embeddings, gains and biases are left to Adam.
 */
function muon(shapes: Shapes, options: TrainOptions, orthogonalizer: Orthogonalizer): Optimizer {
  const { muonLr, muonMomentum, weightDecay } = options;
  const rest = Object.fromEntries(Object.entries(shapes).filter(([name]) => !name.endsWith(".weight")));
  const adamForRest = adam(rest, options);
  // Matrices of one shape are stacked, and worked on as one batch.
  const groups = new Map<string, string[]>();
  for (const [name, shape] of Object.entries(shapes))
    if (!(name in rest)) groups.set(shape.join("x"), [...(groups.get(shape.join("x")) ?? []), name]);
  const stackShapes = [...groups].map(([key, names]) => [key, [names.length, ...shapes[names[0]]]]);

  function updateMomenta({ gradient, state }: Inputs): {
    momenta: NamedTensors;
    directions: NamedTensors;
    restGradient: Tensor;
  } {
    const gradients = unflatten(gradient, shapes);
    const momenta: NamedTensors = {};
    const directions: NamedTensors = {};
    for (const [key, names] of groups) {
      const latest = tf.stack(names.map((name) => gradients[name])); // [N, In, Out]
      momenta[key] = movingAverage(state[key], latest, muonMomentum);
      directions[key] = movingAverage(momenta[key], latest, muonMomentum); // Nesterov's look ahead
    }
    return { momenta, directions, restGradient: flatten(Object.keys(rest).map((name) => gradients[name])) };
  }

  function matrixChanges({ flatWeights, rate, schedule }: Inputs, directions: NamedTensors): NamedTensors {
    const muonRate = muonLr * schedule;
    const weights = weightDecay > 0 ? unflatten(flatWeights, shapes) : undefined;
    const changes: NamedTensors = {};
    for (const [key, names] of groups) {
      const [inputs, outputs] = shapes[names[0]];
      let stack = directions[key].mul(-muonRate * Math.sqrt(Math.max(1, outputs / inputs)));
      // The learner decays every weight at Adam's rate. This corrects that to Muon's rate.
      if (weights)
        stack = stack.add(tf.stack(names.map((name) => weights[name])).mul((rate - muonRate) * weightDecay));
      tf.unstack(stack).forEach((change, i) => (changes[names[i]] = change));
    }
    return changes;
  }

  return {
    stateShapes: { ...adamForRest.stateShapes, ...Object.fromEntries(stackShapes) },
    async update(inputs) {
      const { momenta, directions, restGradient } = tf.tidy(() => updateMomenta(inputs));
      let orthogonal: NamedTensors = {};
      try {
        orthogonal = await orthogonalizer(directions);
        return tf.tidy(() => {
          const { change, state } = adamForRest.update({ ...inputs, gradient: restGradient });
          const changes = { ...unflatten(change, rest), ...matrixChanges(inputs, orthogonal) };
          for (const key of groups.keys()) state[key] = momenta[key].clone();
          return { change: flatten(Object.keys(shapes).map((name) => changes[name])), state };
        });
      } finally {
        tf.dispose([momenta, directions, restGradient, orthogonal]);
      }
    },
  };
}

const FLOAT_EPSILON = 2 ** -23;
const rootMeanSquare = (x: Tensor): Tensor => x.square().mean().sqrt();

/** Shazeer and Stern (2018): for a matrix, keep the mean squares of its rows and of its columns only. */
function adafactor(shapes: Shapes): Optimizer {
  const stateShapes: Shapes = {};
  for (const [name, [rows, columns]] of Object.entries(shapes)) {
    stateShapes[`${name}.rows`] = columns ? [rows, 1] : [rows];
    if (columns) stateShapes[`${name}.columns`] = [1, columns];
  }
  return {
    stateShapes,
    update: ({ flatWeights, gradient, state, rate, step }) =>
      tf.tidy(() => {
        const weights = unflatten(flatWeights, shapes);
        const next: NamedTensors = {};
        const remember = (key: string, latest: Tensor): Tensor =>
          (next[key] = movingAverage(state[key], latest, 1 - step ** -0.8));
        const changes = Object.entries(unflatten(gradient, shapes)).map(([name, part]) => {
          const square = part.square();
          let estimate = remember(`${name}.rows`, part.rank === 2 ? square.mean(1, true) : square);
          if (part.rank === 2) {
            estimate = estimate
              .div(estimate.mean().maximum(FLOAT_EPSILON))
              .mul(remember(`${name}.columns`, square.mean(0, true)));
          }
          const direction = part.mul(estimate.maximum(FLOAT_EPSILON ** 2).rsqrt());
          const size = rootMeanSquare(weights[name])
            .maximum(1e-3)
            .mul(-Math.min(rate, step ** -0.5));
          return direction.mul(size.div(rootMeanSquare(direction).maximum(1)));
        });
        return { change: flatten(changes), state: next };
      }),
  };
}

export function createOptimizer(
  shapes: Shapes,
  options: TrainOptions,
  orthogonalizer: Orthogonalizer = (stacks) => orthogonalize(stacks, options.precision),
): Optimizer {
  return { adam, muon, adafactor }[options.optimizer](shapes, options, orthogonalizer);
}
