// Where the stock WebAssembly kernels are wrong.
import { inPlainJavaScript } from "../kernels/plain";
import { composite } from "../kernels/portable";
import { hasNaN, hasWhole, rule } from "../kernels/rules";
import { tf, type Tensors } from "../kernels/tfjs";

export function registerWasmRules(): void {
  rule("wasm", "StridedSlice ClipByValue BatchMatMul", hasWhole, inPlainJavaScript);
  rule("wasm", "Maximum Minimum Min Relu6 ClipByValue", hasNaN, inPlainJavaScript);
  // A cast to bool keeps the lowest byte of each number, and a one-hot tensor is written as int32 whatever its dtype.
  rule(
    "wasm",
    "Cast",
    ([x], { dtype }) => dtype === "bool" && x.dtype !== "bool",
    () => composite(({ x }) => x.notEqual(tf.scalar(0, x.dtype))),
  );
  rule(
    "wasm",
    "OneHot",
    (_, { dtype }) => dtype !== "int32",
    () =>
      composite<Tensors, tf.OneHotAttrs>(({ indices }, { depth, onValue, offValue, dtype }) =>
        tf
          .oneHot(indices, depth)
          .toFloat()
          .mul(onValue - offValue)
          .add(offValue)
          .cast(dtype),
      ),
  );
}
