// An edit may hand a tensor operation any nonsense. The fast backends trust their arguments, and would spoil the
// memory in which the notebook's own tensors lie. So edits run on the backend that is plain JavaScript.
import { tf, type Tensor } from "../../tensor";
import { freeBrokenTape } from "../../tensor/gradients";
import { intercept, type Interceptor } from "../../tensor/intercept";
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

export async function withPlainTensors(work: () => Promise<void>): Promise<void> {
  const engine = tf.engine();
  const [backend, { trackTensor }] = [tf.getBackend(), engine];
  await tf.setBackend("cpu");
  const stop = intercept(refuseLarge);
  // The engine takes in a tensor of any dtype or shape, and then fails to dispose of it.
  engine.trackTensor = (tensor: Tensor, owner) => {
    const isSound = typeof tensor.dtype === "string" && /^(float32|int32|bool|string)$/.test(tensor.dtype);
    if (!isSound || !tensor.shape.every(Number.isInteger) || tensor.size > MAX_SIZE)
      throw new RangeError(TOO_LARGE);
    trackTensor.call(engine, tensor, owner);
  };
  try {
    await work();
  } finally {
    engine.trackTensor = trackTensor;
    stop();
    freeBrokenTape();
    await tf.setBackend(backend);
  }
}
