// Dropout that is seeded and cheap. `tf.dropout` draws every element in JavaScript, and with a seed it
// repeats one mask. Here the draws are made once, and each call uses a slice of them from a random offset.
import { randomInteger, seededRandom, type Random } from "../shared/random";
import { tf, type Tensor } from "./kernels/tfjs";

/** A prime, so that the pattern never lines up with the rows of a tensor. */
const PERIOD = 1_048_573;

export interface Dropout {
  /** Zeroes a fraction of `x`, chosen by `random`, and scales the rest up so that the mean stays. */
  apply(x: Tensor, random: Random): Tensor;
  dispose(): void;
}

export function createDropout(rate: number, seed: number): Dropout {
  const draw = seededRandom(seed, "dropout pattern");
  const pattern = new Float32Array(PERIOD).map(() => (draw() < rate ? 0 : 1 / (1 - rate)));
  const repeated = (times: number): Tensor => tf.keep(tf.tidy(() => tf.tile(tf.tensor1d(pattern), [times])));
  let pool = repeated(2);
  return {
    apply(x, random) {
      if (pool.size < PERIOD + x.size) {
        pool.dispose();
        pool = repeated(1 + Math.ceil(x.size / PERIOD));
      }
      return tf.tidy(() => x.mul(pool.slice(randomInteger(random, 0, PERIOD - 1), x.size).reshape(x.shape)));
    },
    dispose: () => pool.dispose(),
  };
}
