// All of a model's weights as one vector, so that an optimizer makes a few long passes instead of a thousand short ones.
import type { NamedTensors } from "../model/weights";
import { tf, type Tensor } from "../tensor";

export type Shapes = Record<string, number[]>;

export function flatten(tensors: Tensor[]): Tensor {
  return tf.tidy(() => tf.concat(tensors.map((x) => x.reshape([x.size]))));
}

export function unflatten(flat: Tensor, shapes: Shapes): NamedTensors {
  return tf.tidy(() => {
    const parts = tf.split(flat, Object.values(shapes).map(tf.util.sizeFromShape));
    return Object.fromEntries(
      Object.entries(shapes).map(([name, shape], i) => [name, parts[i].reshape(shape)]),
    );
  });
}
