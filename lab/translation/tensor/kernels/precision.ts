// In bfloat16, products with weights are up to twice as fast where the processor has it. Sums stay float32.

/** `auto` is bfloat16 where our loops have it, and float32 elsewhere. */
export type Precision = "float32" | "bfloat16" | "auto";

let current: Precision = "float32";

export const productPrecision = (): Precision => current;

export function withProductPrecision<T>(precision: Precision, compute: () => T): T {
  current = precision;
  try {
    return compute();
  } finally {
    current = "float32";
  }
}
