// Backpropagation over TensorFlow.js's own tape. `tf.grads` holds every activation and every gradient
// until the end; this frees each as soon as it has been used, so memory is reused while it is in the cache.
import { recordOn, type Tape } from "./kernels/engine";
import { tf, type Tensor } from "./kernels/tfjs";

/** Walks the tape backwards. `gradients` maps a tensor's id to its gradient so far, and owns those. */
function sweep(tape: Tape, inputs: Tensor[], gradients: Map<number, Tensor>): void {
  const depends = new Set(inputs.map((input) => input.id));
  for (const node of tape) {
    if (!Object.values(node.inputs).some((input) => depends.has(input.id))) continue;
    for (const output of node.outputs) if (output.dtype === "float32") depends.add(output.id);
  }
  for (const node of tape.toReversed()) {
    const incoming = node.outputs.map((output) => gradients.get(output.id)) as Tensor[];
    const wanted = Object.entries(node.inputs).filter(([, input]) => depends.has(input.id));
    if (wanted.length > 0 && incoming.some(Boolean)) {
      tf.tidy(() => {
        if (!node.gradient)
          throw new Error(`${node.kernelName} has no gradient, so a model can't train through it.`);
        const gradientOf = node.gradient(incoming);
        for (const [name, { id }] of wanted) {
          const earlier = gradients.get(id);
          const part = gradientOf[name]();
          gradients.set(id, tf.keep(earlier ? earlier.add(part) : part.kept ? part.clone() : part));
          earlier?.dispose();
        }
      });
    }
    for (const output of node.outputs) gradients.delete(output.id);
    for (const used of [...incoming, ...(node.saved ?? [])]) used?.dispose();
  }
}

/** The scalar that `compute` gives, and its gradient with respect to each of `inputs`. */
export function backpropagate(
  compute: () => Tensor,
  inputs: Tensor[],
): { value: Tensor; gradients: Tensor[] } {
  const tape: Tape = [];
  const gradients = new Map<number, Tensor>();
  let result: Tensor | undefined;
  try {
    result = recordOn(tape, () => tf.tidy(compute));
    gradients.set(result.id, tf.keep(tf.ones(result.shape)));
    sweep(tape, inputs, gradients);
    return {
      value: result.clone(),
      gradients: inputs.map((input) => gradients.get(input.id)?.clone() ?? tf.zerosLike(input)),
    };
  } finally {
    for (const tensor of [result, ...gradients.values(), ...tape.flatMap((node) => node.saved ?? [])])
      tensor?.dispose();
  }
}
