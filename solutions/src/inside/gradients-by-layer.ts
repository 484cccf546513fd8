import { tf, type NamedTensors, type Tensor } from "mtlab";

/** The layer that a weight belongs to: "decoderLayers.1.selfNorm.gain" → "decoderLayers.1". */
export function layerOfWeight(name: string): string {
  return name.replace(/^(\w+(\.\d+)?).*/, "$1");
}

/** For each layer, the root mean square of all the numbers in its tensors. */
export function sizesByLayer(tensors: NamedTensors): Record<string, number> {
  // BEGIN SOLUTION
  const totals: Record<string, { squares: number; count: number }> = {};
  for (const [name, tensor] of Object.entries(tensors)) {
    const total = (totals[layerOfWeight(name)] ??= { squares: 0, count: 0 });
    total.squares += tensor.square().sum().dataSync()[0];
    total.count += tensor.size;
  }
  const sizes = Object.entries(totals).map(([layer, it]) => [layer, Math.sqrt(it.squares / it.count)]);
  return Object.fromEntries(sizes);
  // END SOLUTION
}

/** The gradient of the scalar `lossOf(weights)` with respect to each weight, under that weight's name. */
export function namedGradients(
  lossOf: (weights: NamedTensors) => Tensor,
  weights: NamedTensors,
): NamedTensors {
  // BEGIN SOLUTION
  const names = Object.keys(weights);
  const named = (list: Tensor[]): NamedTensors => Object.fromEntries(names.map((name, i) => [name, list[i]]));
  return named(tf.grads((...list) => lossOf(named(list)))(Object.values(weights)));
  // END SOLUTION
}
