// Fused operations. Each means the same as a line of plain TensorFlow.js, given in its comment,
// and has a gradient of its own that makes fewer passes over memory.
import {
  changeRows,
  matrixProduct,
  multiplyAdd,
  pick,
  rowDots,
  softmaxAndTotals,
  sumRows,
} from "./kernels/portable";
import { lastOf, tf, type Tensor } from "./kernels/tfjs";

/** A learned linear map: `weight` is [In, Out] and `bias` is [Out]. */
export interface Dense {
  weight: Tensor;
  bias: Tensor;
}

/** Low enough that its exponential is 0, and finite, so that a row with nothing to see isn't NaN. */
const HIDDEN_SCORE = -1e9;

function shapeError(name: string, rule: string, ...tensors: Tensor[]): Error {
  return new Error(
    `${name}: ${rule}, but the shapes are ${tensors.map((x) => `[${x.shape.join(", ")}]`).join(" and ")}.`,
  );
}

/** `x.matMul(weight).add(bias)`: [..., In] → [..., Out]. */
export function dense(x: Tensor, { weight, bias }: Dense): Tensor {
  if (weight.rank !== 2 || lastOf(x.shape) !== weight.shape[0]) {
    throw shapeError("dense", "x must be [..., In] and the weight [In, Out]", x, weight);
  }
  if (bias.rank !== 1 || bias.size !== weight.shape[1])
    throw shapeError("dense", "the weight must be [In, Out] and the bias [Out]", weight, bias);
  const shape = [...x.shape.slice(0, -1), lastOf(weight.shape)];
  return matrixProduct({ a: x, b: weight, bias }, { transposeA: false, transposeB: false, shape });
}

/** `x.matMul(table, false, true)`, the dot product with each row of a table [V, D]: [..., D] → [..., V]. */
export function dotRows(x: Tensor, table: Tensor): Tensor {
  if (table.rank !== 2 || lastOf(x.shape) !== lastOf(table.shape)) {
    throw shapeError("dotRows", "x must be [..., D] and the table [V, D]", x, table);
  }
  const shape = [...x.shape.slice(0, -1), table.shape[0]];
  return matrixProduct({ a: x, b: table }, { transposeA: false, transposeB: true, shape });
}

/** `tf.softmax(tf.where(mask, scores, -1e9))`: a softmax over the last axis, with 0 where `mask` is false. */
export function maskedSoftmax(scores: Tensor, mask?: Tensor): Tensor {
  if (!mask) return tf.softmax(scores);
  return tf.tidy(() => tf.softmax(scores.add(mask.toFloat().sub(1).mul(-HIDDEN_SCORE))));
}

/** Gives `forward` the gradient `backward`, which gets the incoming gradient and the inputs. */
function withGradient(
  forward: (...inputs: Tensor[]) => Tensor,
  backward: (gradient: Tensor, inputs: Tensor[]) => Tensor[],
): (...inputs: Tensor[]) => Tensor {
  return tf.customGrad((...args) => {
    const inputs = args.slice(0, -1) as Tensor[];
    (args.at(-1) as tf.GradSaveFunc)(inputs);
    return { value: forward(...inputs), gradFunc: backward };
  });
}

/** `x.square().mean(-1, true)`: [..., D] → [..., 1]. */
export const meanSquare: (x: Tensor) => Tensor = withGradient(
  (x) => rowDots(x, x).div(lastOf(x.shape)),
  (gradient, [x]) => [x.mul(gradient.mul(2 / lastOf(x.shape)))],
);

const affine = withGradient(multiplyAdd, (gradient, [x, gain]) => [
  gradient.mul(gain),
  sumRows(gradient, x),
  sumRows(gradient),
]);

/** `x.mul(gain).add(bias)`, where `x` is [..., D] and the other two are [D]. */
export function scaleAndShift(x: Tensor, gain: Tensor, bias: Tensor): Tensor {
  if ([gain, bias].some((vector) => vector.rank !== 1 || vector.size !== lastOf(x.shape))) {
    throw shapeError("scaleAndShift", "x must be [..., D], and gain and bias [D]", x, gain, bias);
  }
  return affine(x, gain, bias);
}

/**
 * Two summaries of `tf.logSoftmax(logits)`, without ever making it: the log-probability of each label, and
 * the mean log-probability over all V tokens. Logits [..., V] and label ids [...] → two tensors [...].
 */
export function labelLogProbs(logits: Tensor, labels: Tensor): { ofLabel: Tensor; mean: Tensor } {
  if (!tf.util.arraysEqual(logits.shape.slice(0, -1), labels.shape)) {
    throw shapeError("labelLogProbs", "logits must be [..., V] and labels [...]", logits, labels);
  }
  const size = lastOf(logits.shape);
  const places = Int32Array.from(labels.dataSync(), (label, row) => {
    if (!(label >= 0 && label < size))
      throw new Error(`labelLogProbs: label ${label} is outside 0 to ${size - 1}.`);
    return row * size + label;
  });
  const summarize = tf.customGrad((input, save) => {
    const x = input as Tensor;
    const [probabilities, logTotal, mean] = softmaxAndTotals(x);
    (save as tf.GradSaveFunc)([probabilities]);
    const picked = pick(x, tf.tensor1d(places)).reshape(labels.shape);
    const gradFunc = (gradient: Tensor, [saved]: Tensor[]): Tensor => {
      const [toLabel, toMean] = tf.unstack(gradient);
      return changeRows(saved, {
        scale: toLabel.add(toMean).neg().expandDims(-1),
        shift: toMean.div(size).expandDims(-1),
        places: tf.tensor1d(places),
        amounts: toLabel.flatten(),
      });
    };
    return { value: tf.stack([picked.sub(logTotal), mean.sub(logTotal)]), gradFunc };
  });
  const [ofLabel, mean] = tf.tidy(() => tf.unstack(summarize(logits)));
  return { ofLabel, mean };
}
