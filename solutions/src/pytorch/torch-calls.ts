export type TorchCall = "zero_grad" | "backward" | "step";

/** The weight after each `"step"`, when PyTorch makes these calls on one weight under SGD with momentum. */
export function replayCalls(
  calls: TorchCall[],
  start: number,
  gradientAt: (weight: number, batch: number) => number,
  rate: number,
  momentum: number,
): number[] {
  // BEGIN SOLUTION
  const weights: number[] = [];
  let weight = start;
  let grad: number | undefined;
  let velocity = 0;
  let batch = 0;
  for (const call of calls) {
    if (call === "zero_grad") grad = undefined;
    if (call === "backward") grad = (grad ?? 0) + gradientAt(weight, batch++);
    if (call !== "step") continue;
    if (grad !== undefined) {
      velocity = momentum * velocity + grad;
      weight -= rate * velocity;
    }
    weights.push(weight);
  }
  return weights;
  // END SOLUTION
}
