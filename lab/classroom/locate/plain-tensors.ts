// An edit may hand a tensor operation any nonsense. The fast backends trust their arguments, and would spoil the
// memory in which the notebook's own tensors lie. So edits run on the backend that is plain JavaScript.
import { tf, type Tensor } from "../../tensor";
import { freeBrokenTape, inspectNewTensors, intercept, type Interceptor } from "../../tensor/kernels/engine";
import { MAX_SIZE } from "./trace";

const TOO_LARGE = "A tensor is far larger than any right one.";

/** Broadcasting makes a huge tensor of two small ones, and nothing could stop it midway. */
const refuseLarge: Interceptor = ({ inputs }, run) => {
  const shapes = Object.values(inputs).flatMap((input) => (input?.shape ? [input.shape.toReversed()] : []));
  const axes = Array.from({ length: Math.max(0, ...shapes.map(({ length }) => length)) }, (_, axis) => axis);
  const size = axes.reduce((product, axis) => product * Math.max(...shapes.map((it) => it[axis] ?? 1)), 1);
  if (size > MAX_SIZE) throw new RangeError(TOO_LARGE);
  return run();
};

/** The engine takes in a tensor of any dtype or shape, and then fails to dispose of it. */
function refuseUnsound({ dtype, shape, size }: Tensor): void {
  const isSound = typeof dtype === "string" && /^(float32|int32|bool|string)$/.test(dtype);
  if (!isSound || !shape.every(Number.isInteger) || size > MAX_SIZE) throw new RangeError(TOO_LARGE);
}

export async function withPlainTensors(work: () => Promise<void>): Promise<void> {
  const backend = tf.getBackend();
  await tf.setBackend("cpu");
  const stops = [intercept(refuseLarge), inspectNewTensors(refuseUnsound)];
  try {
    await work();
  } finally {
    for (const stop of stops) stop();
    freeBrokenTape();
    await tf.setBackend(backend);
  }
}
