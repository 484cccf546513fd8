// Adam, Muon and Adafactor, as functions from the old weights and state to the new. Each equals PyTorch's.
import type { NamedTensors } from "../model/weights";
import { countWeights, flatten, unflatten, type Shapes } from "../model/weights";
import { tf, type Tensor } from "../../tensor";
import { blend, overRoot } from "../../tensor/kernels/portable";
import type { TrainOptions } from "./options";

export interface Update {
  /** The flat weights, and their gradient or the part of it that `prepare` left. */
  weights: Tensor;
  gradient: Tensor;
  /** With the momenta that `prepare` gave. */
  state: NamedTensors;
  rate: number;
  /** `rate` as a share of its peak. */
  schedule: number;
  /** Counted from 1. */
  step: number;
  /** The directions that `prepare` gave, with every matrix orthogonalized. */
  orthogonal: NamedTensors;
}

export interface Optimizer {
  /** What it remembers between steps. All of it starts at zero. */
  stateShapes: Shapes;
  /** Muon's first half: its new momenta, stacks of matrices to orthogonalize, and the other weights' gradient. */
  prepare?(
    gradient: Tensor,
    state: NamedTensors,
  ): { momenta: NamedTensors; directions: NamedTensors; left: Tensor };
  /** What to add to the weights, and the new state. */
  propose(update: Update): { change: Tensor; state: NamedTensors };
}

function adam(shapes: Shapes, { adamBeta1, adamBeta2, adamEpsilon }: TrainOptions): Optimizer {
  const size = countWeights(shapes);
  return {
    stateShapes: { mean: [size], meanSquare: [size] },
    propose({ gradient, state, rate, step }) {
      const mean = blend(state.mean, gradient, adamBeta1);
      const meanSquare = tf.tidy(() => blend(state.meanSquare, gradient.square(), adamBeta2));
      // Both means start at 0, so at first they are too small by these factors.
      const [meanBias, rootBias] = [1 - adamBeta1 ** step, Math.sqrt(1 - adamBeta2 ** step)];
      const direction = overRoot(mean, meanSquare, adamEpsilon * rootBias);
      return { change: direction.mul((-rate * rootBias) / meanBias), state: { mean, meanSquare } };
    },
  };
}

/**
 * Jordan et al. (2024): a layer's matrix moves along its momentum, orthogonalized, so that rare directions learn
 * as fast as common ones. Embeddings, gains and biases are left to Adam.
 */
function muon(shapes: Shapes, options: TrainOptions): Optimizer {
  const { muonLr, muonMomentum, weightDecay } = options;
  const rest = Object.fromEntries(Object.entries(shapes).filter(([name]) => !name.endsWith(".weight")));
  // Matrices of one shape are worked on as one batch.
  const groups = new Map<string, string[]>();
  for (const [name, shape] of Object.entries(shapes))
    if (!(name in rest)) groups.set(shape.join("x"), [...(groups.get(shape.join("x")) ?? []), name]);
  const forRest = adam(rest, options);
  const stacks = [...groups].map(([key, names]) => [key, [names.length, ...shapes[names[0]]]]);
  return {
    stateShapes: { ...forRest.stateShapes, ...Object.fromEntries(stacks) },
    prepare(gradient, state) {
      const named = unflatten(gradient, shapes);
      const [momenta, directions]: NamedTensors[] = [{}, {}];
      for (const [key, names] of groups) {
        const latest = tf.stack(names.map((name) => named[name])); // [N, In, Out]
        momenta[key] = blend(state[key], latest, muonMomentum);
        directions[key] = blend(momenta[key], latest, muonMomentum); // Nesterov's look ahead
      }
      return { momenta, directions, left: flatten(Object.keys(rest).map((name) => named[name])) };
    },
    propose(update) {
      const { change, state } = forRest.propose(update);
      const changes = unflatten(change, rest);
      const rate = muonLr * update.schedule;
      const weights = weightDecay > 0 ? unflatten(update.weights, shapes) : undefined;
      for (const [key, names] of groups) {
        const [inputs, outputs] = shapes[names[0]];
        state[key] = update.state[key].clone();
        let moves = update.orthogonal[key].mul(-rate * Math.sqrt(Math.max(1, outputs / inputs)));
        // The learner decays every weight at Adam's rate, and these are due Muon's.
        if (weights)
          moves = moves.add(
            tf.stack(names.map((name) => weights[name])).mul((update.rate - rate) * weightDecay),
          );
        tf.unstack(moves).forEach((move, i) => (changes[names[i]] = move));
      }
      return { change: flatten(Object.keys(shapes).map((name) => changes[name])), state };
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
    propose({ weights, gradient, state, rate, step }) {
      const named = unflatten(weights, shapes);
      const next: NamedTensors = {};
      const remember = (key: string, latest: Tensor): Tensor =>
        (next[key] = blend(state[key], latest, 1 - step ** -0.8));
      const changes = Object.entries(unflatten(gradient, shapes)).map(([name, part]) => {
        const square = part.square();
        let estimate = remember(`${name}.rows`, part.rank === 2 ? square.mean(1, true) : square);
        if (part.rank === 2) {
          estimate = estimate
            .div(estimate.mean().maximum(FLOAT_EPSILON))
            .mul(remember(`${name}.columns`, square.mean(0, true)));
        }
        const direction = part.mul(estimate.maximum(FLOAT_EPSILON ** 2).rsqrt());
        const size = rootMeanSquare(named[name])
          .maximum(1e-3)
          .mul(-Math.min(rate, step ** -0.5));
        return direction.mul(size.div(rootMeanSquare(direction).maximum(1)));
      });
      return { change: flatten(changes), state: next };
    },
  };
}

export function createOptimizer(shapes: Shapes, options: TrainOptions): Optimizer {
  return { adam, muon, adafactor }[options.optimizer](shapes, options);
}
