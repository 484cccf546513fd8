import { type NamedTensors } from "mtlab";
import { sizesByLayer } from "./gradients-by-layer";

/** For each layer, the size of a step as a share of the size of the weights that it started from. */
export function updateRatios(before: NamedTensors, after: NamedTensors): Record<string, number> {
  // BEGIN SOLUTION
  const changes = Object.keys(before).map((name) => [name, after[name].sub(before[name])]);
  const moved = sizesByLayer(Object.fromEntries(changes));
  const sizes = sizesByLayer(before);
  const ratioOf = (layer: string): number => (moved[layer] === 0 ? 0 : moved[layer] / sizes[layer]);
  return Object.fromEntries(Object.keys(sizes).map((layer) => [layer, ratioOf(layer)]));
  // END SOLUTION
}
