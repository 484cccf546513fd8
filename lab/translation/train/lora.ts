// What a run learns: every weight, or under LoRA (Hu et al., 2021) two low-rank matrices beside each of the layers' own.
// Their product is added to the frozen matrix before the slots see it, so any `transformer` trains this way.
import { randomNormal, seededRandom } from "../../shared/random";
import { initialWeights, mapValues, weightShapes } from "../model/weights";
import type { Dimensions, NamedTensors, Shapes } from "../model/weights";
import { tf } from "../../tensor";
import type { TrainOptions } from "./options";

export function learnedShapes(config: Dimensions, { loraRank }: TrainOptions): Shapes {
  if (!loraRank) return weightShapes(config);
  const shapes: Shapes = {};
  for (const [name, [inputs, outputs]] of Object.entries(weightShapes(config))) {
    if (!name.endsWith(".weight")) continue;
    shapes[`${name}.down`] = [inputs, loraRank];
    shapes[`${name}.up`] = [loraRank, outputs];
  }
  return shapes;
}

/** Where the learned weights start. Each `up` is zero, so that LoRA starts as the very model that it adapts. */
export function firstWeights(config: Dimensions, options: TrainOptions): NamedTensors {
  const random = seededRandom(options.seed, "weights");
  if (!options.loraRank) return initialWeights(config, random, options.init);
  return mapValues(learnedShapes(config, options), ([rows, columns], name) => {
    const draw = (): number => (name.endsWith(".up") ? 0 : randomNormal(random) / Math.sqrt(rows));
    return tf.tensor(new Float32Array(rows * columns).map(draw), [rows, columns]);
  });
}

/** The frozen weights with the learned products added, as new tensors. */
export function modelWeights(learned: NamedTensors, frozen: NamedTensors): NamedTensors {
  return mapValues(frozen, (weight, name) => {
    const down = learned[`${name}.down`];
    const up = learned[`${name}.up`];
    return down ? tf.tidy(() => weight.add(down.matMul(up))) : weight.clone();
  });
}
