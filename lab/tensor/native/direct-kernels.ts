// Our kernels as direct calls of TensorFlow's operations: for a GPU, or for a CPU on which the loops can't be compiled.
import type { ProductAttrs, ProductInputs } from "../kernels/portable";
import { lastOf, tf, type Tensor, type Tensors } from "../kernels/tfjs";
import { usesBfloat16 } from "../kernels/precision";
import { BFLOAT16, FLOAT32, INT32, nativeCalls, type Handle, type NativeBackend } from "./calls";

export function registerDirectKernels(backend: NativeBackend): void {
  const { type, flag, idOf, integers, call, chain, kernel } = nativeCalls(backend);
  const matrixOf = (x: Tensor): Handle => call("Reshape", [idOf(x), integers([-1, lastOf(x.shape)])]);
  const multiply = (ids: number[], attrs: tf.BatchMatMulAttrs, result: number): Handle =>
    call("BatchMatMulV3", ids, [
      flag("adj_x", attrs.transposeA),
      flag("adj_y", attrs.transposeB),
      type("Tout", result),
    ]);

  kernel("BatchMatMul", ({ a, b }: Tensors, attrs: tf.BatchMatMulAttrs) =>
    multiply([idOf(a), idOf(b)], attrs, a.dtype === "int32" ? INT32 : FLOAT32),
  );
  kernel("MatrixProduct", ({ a, b, bias }: ProductInputs, attrs: ProductAttrs) => {
    const dtype = usesBfloat16() ? BFLOAT16 : FLOAT32;
    const cast = (x: Handle, to: number): Handle =>
      x.dtype === to ? x : chain(x, "Cast", [], [type("DstT", to)]);
    const ids = [a, b].map((x) => cast(matrixOf(x), dtype).id);
    try {
      const product = cast(multiply(ids, attrs, dtype), FLOAT32);
      return chain(bias ? chain(product, "BiasAdd", [idOf(bias)]) : product, "Reshape", [
        integers(attrs.shape),
      ]);
    } finally {
      for (const id of ids) backend.binding.deleteTensor(id);
    }
  });
  kernel("Gated", ({ x, gate }: Tensors) => call("ReluGrad", [idOf(x), idOf(gate)]));
  kernel("Spread", ({ x }: Tensors, { shape }: { shape: number[] }) =>
    call("BroadcastTo", [idOf(x), integers(shape)]),
  );
  kernel("ChangeRows", ({ x, scale, shift, places, amounts }: Tensors) => {
    // AddV2 takes twice as long as Add to repeat a number along a row.
    const shifted = chain(call("Mul", [idOf(x), idOf(scale)]), "Add", [idOf(shift)]);
    const sum = chain(chain(shifted, "Reshape", [integers([-1])]), "InplaceAdd", [
      idOf(places),
      idOf(amounts),
    ]);
    return chain(sum, "Reshape", [integers(x.shape)]);
  });
  kernel("Reshape", ({ x }: Tensors, { shape }: tf.ReshapeAttrs) => {
    // As on the other backends, so that a wrong shape gets the same message everywhere.
    const full = tf.util.inferFromImplicitShape(shape, x.size);
    return call("Reshape", [idOf(x), integers(full)]);
  });
  // The package's own reductions make a tensor of the axes at every call, and Mean a copy of its input too.
  for (const name of ["Sum", "Mean", "Max"]) {
    kernel(name, ({ x }: Tensors, attrs: Partial<tf.SumAttrs & tf.MaxAttrs>) => {
      const axes = integers(
        tf.util.parseAxisParam((attrs.axis ?? attrs.reductionIndices) as number[], x.shape),
      );
      const keep = [flag("keep_dims", Boolean(attrs.keepDims))];
      return name === "Mean" && x.dtype !== "float32"
        ? chain(call("Cast", [idOf(x)], [type("DstT", FLOAT32)]), name, [axes], keep)
        : call(name, [idOf(x), axes], keep);
    });
  }
}
