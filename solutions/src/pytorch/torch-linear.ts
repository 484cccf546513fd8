import { tf, type Dense, type NamedTensors } from "mtlab";

/** The `Dense` that computes what the `nn.Linear` called `name` in this state dict does. */
export function linearFromTorch(state: NamedTensors, name: string): Dense {
  // BEGIN SOLUTION
  const stored = state[`${name}.weight`]; // [Out, In]
  const [outputs] = stored.shape;
  return { weight: stored.transpose(), bias: state[`${name}.bias`] ?? tf.zeros([outputs]) };
  // END SOLUTION
}

/** The entries of a state dict for an `nn.Linear` called `name` that computes what `layer` does. */
export function linearToTorch(layer: Dense, name: string): NamedTensors {
  // BEGIN SOLUTION
  return { [`${name}.weight`]: layer.weight.transpose(), [`${name}.bias`]: layer.bias };
  // END SOLUTION
}
