// In bfloat16, products with weights are up to twice as fast where the processor has it. Sums stay float32.

let isRough = false;

export const roundsProducts = (): boolean => isRough;

export function withProductPrecision<T>(precision: "float32" | "bfloat16" | "auto", compute: () => T): T {
  isRough = precision === "bfloat16";
  try {
    return compute();
  } finally {
    isRough = false;
  }
}
