// Swish and GELU, for a feed-forward block that was written with a ReLU. The block's first projection is made to
// give activation(x) + LIFT. That is never negative, so the ReLU lets it through, and the second projection's bias
// is stored lower by what the lift adds to it.
import { tf, type Tensor } from "../../tensor";
import { afterBias } from "../../tensor/intercept";
import type { Arrays } from "../../tensor/safetensors";
import type { Weights } from "./types";

/** Swish goes down to −0.279, and GELU to −0.170. */
const LIFT = 0.28125;

const ACTIVATIONS = {
  swish: (x: Tensor): Tensor => x.mul(x.sigmoid()),
  gelu: (x: Tensor): Tensor => x.mul(tf.erf(x.mul(Math.SQRT1_2)).add(1)).mul(0.5),
};

/** From now on, the blocks of this model have this activation, with `dropout` after it. */
export function setHiddenUnits(
  { encoderLayers, decoderLayers }: Weights,
  activation?: keyof typeof ACTIVATIONS,
  dropout: (x: Tensor) => Tensor = (x) => x,
): void {
  const change = (x: Tensor): Tensor =>
    activation ? dropout(ACTIVATIONS[activation](x)).add(LIFT) : dropout(x.relu());
  for (const { feedForward } of [...encoderLayers, ...decoderLayers])
    afterBias(feedForward.expand.bias, change);
}

/** Takes the lift out of each second projection's bias (−1), or puts it back (+1), in place. */
export function offsetLift(weights: Arrays, sign: 1 | -1): void {
  for (const [name, { values: bias }] of Object.entries(weights)) {
    if (!name.endsWith(".contract.bias")) continue;
    const sums = new Float64Array(bias.length);
    weights[name.replace(/bias$/, "weight")].values.forEach((value, i) => (sums[i % bias.length] += value));
    sums.forEach((sum, column) => (bias[column] += sign * LIFT * sum));
  }
}
